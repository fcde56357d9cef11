package io.mendcast.input.ffmpeg;

import io.mendcast.input.ffmpeg.Tracks.Track;
import io.mendcast.text.Failure;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** What becomes of each track on its way into MPEG-TS. */
final class TrackPlan {
  /** What ffmpeg logs of a picture that is to be shown turned. */
  static final String TURNED = "rotation of -?(90|180|270)";

  /** The video whose order of display {@link io.mendcast.codec.Retimer} can read. */
  private static final Set<String> PARSED_VIDEO =
      Set.of("h264", "hevc", "mpeg1video", "mpeg2video", "mpeg4");

  /** ffmpeg writes other codecs too, but as private data, which players pass over. */
  private static final Set<String> OTHER_VIDEO = Set.of("vvc", "cavs", "avs2", "avs3");

  private static final Set<String> SOUND =
      Set.of("aac", "aac_latm", "mp2", "mp3", "ac3", "eac3", "dts", "truehd", "opus", "s302m");

  /** The profiles of AAC that have no place in the ADTS header that MPEG-TS needs. */
  private static final String ODD_AAC = "Audio: aac \\((LD|ELD|xHE-AAC)\\)";

  /** Fills gaps in the sound, and keeps to the layouts that every AAC decoder knows. */
  private static final String SOUND_FILTER =
      "aresample=async=1,aformat=channel_layouts=mono|stereo|5.1|7.1";

  /** A codec that every ffmpeg writes fast and without delay, at a quality that loses little. */
  private static final String FOR_DECODER = "-c:# mpeg4 -q:# 2 -g:# 25 -pix_fmt:# yuv420p";

  private final Ffmpeg ffmpeg;
  private final FfmpegLog log;
  private final List<Track> tracks = new ArrayList<>();

  /**
   * Keeps the tracks that can be carried, and fails if that loses the picture.
   *
   * @param log that of the run that found the tracks
   * @param remedy what to do about a picture that cannot be carried
   */
  TrackPlan(Ffmpeg ffmpeg, List<Track> found, FfmpegLog log, String remedy) {
    this.ffmpeg = ffmpeg;
    this.log = log;
    boolean hasPicture = found.stream().anyMatch(TrackPlan::isCarriedVideo);
    for (Track track : found) {
      if (!track.video() || isCarriedVideo(track)) {
        tracks.add(track);
        continue;
      }
      String fault =
          "%s has %s video, which players cannot take from MPEG-TS"
              .formatted(ffmpeg.name(), track.codec());
      if (!hasPicture && ffmpeg.convertsVideo()) {
        tracks.add(track);
        continue;
      }
      if (!hasPicture) {
        throw Failure.usage(fault + "; send it with --encode h264, or " + remedy);
      }
      ffmpeg.warnOnce(fault + "; that track is left out");
    }
    putMainTracksFirst(ListedTrack.allIn(log));
  }

  /** MPEG-TS cannot mark a track as the default, and players take the first. */
  private void putMainTracksFirst(List<ListedTrack> listed) {
    // Their order is that of the tracks' indexes.
    List<ListedTrack> copied =
        Stream.concat(
                listed.stream().filter(ListedTrack::isPicture),
                listed.stream().filter(ListedTrack::isSound))
            .toList();
    if (tracks.stream().anyMatch(track -> track.index() >= copied.size())) {
      return;
    }
    tracks.sort(
        Comparator.comparing((Track track) -> !track.video())
            .thenComparing(track -> copied.get(track.index()), ListedTrack.MAIN_FIRST));
    List<ListedTrack> kept = tracks.stream().map(track -> copied.get(track.index())).toList();
    String leftOut = ListedTrack.names(listed.stream().filter(track -> !kept.contains(track)));
    if (kept.size() > 2 || !leftOut.isEmpty()) {
      ffmpeg.tellTracks(
          "repacking "
              + ListedTrack.names(kept.stream())
              + (leftOut.isEmpty() ? "" : "; leaving out " + leftOut));
    }
  }

  /** Tells whether there is video, and all of it can be given new presentation times. */
  boolean canRetime() {
    if (tracks.stream().anyMatch(this::isConvertedVideo)) {
      return false;
    }
    List<String> codecs = tracks.stream().filter(Track::video).map(Track::codec).toList();
    return !codecs.isEmpty() && PARSED_VIDEO.containsAll(codecs);
  }

  /**
   * Returns ffmpeg's arguments for the output.
   *
   * @param retimed whether the video is to be made ready for a {@link io.mendcast.codec.Retimer}
   */
  List<String> arguments(boolean retimed, String... muxerOptions) {
    List<String> arguments = new ArrayList<>();
    for (int at = 0; at < tracks.size(); at++) {
      Track track = tracks.get(at);
      boolean converted = !track.video() && !isCarriedSound(track);
      arguments.addAll(List.of("-map", "0:" + track.specifier()));
      if (isConvertedVideo(track)) {
        arguments.addAll(List.of(FOR_DECODER.replace("#", String.valueOf(at)).split(" ")));
        continue;
      }
      arguments.addAll(List.of("-c:" + at, converted ? "aac" : "copy"));
      if (converted) {
        ffmpeg.warnOnce(
            "%s has %s sound, which MPEG-TS cannot carry; it is converted to AAC"
                .formatted(ffmpeg.name(), track.codec()));
        arguments.addAll(List.of("-filter:" + at, SOUND_FILTER));
      }
      List<String> filters = track.video() ? videoFilters(track, retimed) : List.of();
      if (!filters.isEmpty()) {
        arguments.addAll(List.of("-bsf:" + at, String.join(",", filters)));
      }
    }
    // Until converted sound begins, ffmpeg holds the picture, and fails if that takes too long.
    arguments.addAll(List.of("-max_muxing_queue_size", "65536"));
    arguments.addAll(List.of(muxerOptions));
    arguments.addAll(List.of("-f", "mpegts", "pipe:1"));
    return arguments;
  }

  private static List<String> videoFilters(Track track, boolean retimed) {
    List<String> filters = new ArrayList<>();
    if (track.codec().equals("mpeg4")) {
      filters.add("mpeg4_unpack_bframes");
    }
    if (track.codec().startsWith("mpeg")) {
      // Containers keep the headers apart from the frames, and MPEG-TS has no such place.
      filters.add("dump_extra");
    }
    if (retimed) {
      // Only when the two times differ does the muxer leave room for both. A tick would not
      // do: from version 7.0 on it is the input's, which may round to none of the muxer's.
      filters.add("setts=pts=DTS+ceil(0.001/TB):dts=DTS");
    }
    return filters;
  }

  private boolean isConvertedVideo(Track track) {
    return track.video() && ffmpeg.convertsVideo() && (!isCarriedVideo(track) || log.has(TURNED));
  }

  private static boolean isCarriedVideo(Track track) {
    return PARSED_VIDEO.contains(track.codec()) || OTHER_VIDEO.contains(track.codec());
  }

  private boolean isCarriedSound(Track track) {
    return SOUND.contains(track.codec()) && !(track.codec().equals("aac") && log.has(ODD_AAC));
  }
}
