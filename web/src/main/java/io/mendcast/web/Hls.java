package io.mendcast.web;

import io.mendcast.transport.http.Reply;
import io.mendcast.transport.http.Reply.Document;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The playlists and segments of HLS (RFC 8216).
 *
 * <p>Players start about three segments from the end, where a long GOP has no key frame. So each
 * gets a media playlist of its own, whose name says which segment it starts at. If some after that
 * have no key frame, the player is led to the first: by {@code EXT-X-START}, and, since some ignore
 * that, by a playlist that ends early until the next segment comes.
 */
final class Hls {
  static final String PLAYLIST = "live.m3u8";

  private static final String TYPE = "application/vnd.apple.mpegurl";

  /** It holds an {@link Own}. */
  private static final Pattern MEDIA_PLAYLIST =
      Pattern.compile("from-(\\d{1,18})-(\\d{1,18})(?:-(\\d{1,18}))?\\.m3u8");

  private static final Pattern SEGMENT = Pattern.compile("(\\d{1,18})\\.ts");

  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSX", Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  private static final Document NO_STREAM =
      new Document(503, "text/plain", "No stream is coming in.\n");

  /**
   * What a player's playlist is made from.
   *
   * @param first the number of the segment that it began at
   * @param timeline that segment's
   * @param newestThen the newest segment by then, if the player is led to the first, or else -1
   */
  private record Own(long first, long timeline, long newestThen) {
    /**
     * Returns the timeline whose discontinuity sequence number is 1. That must stay small, since
     * hls.js counts up to it at each playlist. After a restart, the timelines that the player has
     * seen are unknown, but they were no more than its segments.
     */
    long firstTimeline(SegmentWindow window) {
      return window.isOfEarlierRun(first) ? first : timeline;
    }
  }

  private Hls() {}

  static boolean isPlaylist(String name) {
    return name.equals(PLAYLIST) || MEDIA_PLAYLIST.matcher(name).matches();
  }

  /**
   * Returns the playlist that players are given, which names their media playlist in a folder.
   *
   * @param steered whether key frames come on request, so that it pays to wait for them
   */
  static Reply entry(List<Segment> live, boolean steered, String folder) {
    if (live.isEmpty()) {
      return new Reply.NotYet(NO_STREAM);
    }
    int firstOfKeys = live.size();
    while (firstOfKeys > 0 && live.get(firstOfKeys - 1).startsAtKey()) {
      firstOfKeys--;
    }
    List<Segment> keys = live.subList(firstOfKeys, live.size());
    if (isLongEnough(keys)) {
      return entry(live, name(keys.get(0), folder));
    }
    int start = Segment.latestStart(live);
    if (start >= 0 && !steered) {
      return ledTo(live.get(start), live, folder);
    }
    if (steered && !keys.isEmpty()) {
      return new Reply.NotYet(ledTo(keys.get(0), live, folder));
    }
    Segment first = live.stream().filter(Segment::startsAtKey).findFirst().orElse(live.get(0));
    Document best = ledTo(start >= 0 ? live.get(start) : first, live, folder);
    // Gradual refresh has no key frame to wait for.
    return !steered && !first.startsAtKey() && isLongEnough(live)
        ? entry(live, name(first, folder))
        : new Reply.NotYet(best);
  }

  /** Returns a media playlist or a segment, by its file name. */
  static Reply file(SegmentWindow window, String name, long nowNanos) {
    Matcher playlist = MEDIA_PLAYLIST.matcher(name);
    if (playlist.matches()) {
      long newestThen = playlist.group(3) == null ? -1 : Long.parseLong(playlist.group(3));
      long first = Long.parseLong(playlist.group(1));
      return media(window, new Own(first, Long.parseLong(playlist.group(2)), newestThen), nowNanos);
    }
    Matcher segment = SEGMENT.matcher(name);
    return window
        .find(segment.matches() ? Long.parseLong(segment.group(1)) : -1)
        .map(each -> new Document(200, "video/mp2t", each.body()))
        .orElse(Reply.NOT_FOUND);
  }

  private static String name(Segment first, String folder) {
    return folder + "from-" + first.number() + "-" + first.timeline();
  }

  private static Document ledTo(Segment start, List<Segment> live, String folder) {
    return entry(live, name(start, folder) + "-" + newest(live));
  }

  private static Document entry(List<Segment> live, String name) {
    long peak =
        live.stream()
            .mapToLong(each -> Math.round(8.0 * each.size() / Math.max(1, each.seconds())))
            .max()
            .orElseThrow();
    long mean = Math.min(peak, 8 * Segment.size(live) * Piece.TICKS_A_SECOND / Segment.ticks(live));
    String stream = "#EXT-X-STREAM-INF:BANDWIDTH=" + peak + ",AVERAGE-BANDWIDTH=" + mean;
    return new Document(200, TYPE, "#EXTM3U\n" + stream + "\n" + name + ".m3u8\n");
  }

  private static Reply media(SegmentWindow window, Own own, long nowNanos) {
    List<Segment> listed = window.listed(nowNanos);
    if (listed.isEmpty()) {
      return new Reply.NotYet(NO_STREAM);
    }
    if (own.first() > newest(listed)) {
      // The clock has gone back across a restart. The player would wait for its next segment in
      // vain.
      return Reply.NOT_FOUND;
    }
    long skipped = own.first() - listed.get(0).number();
    boolean hasFirst = skipped >= 0;
    List<Segment> shown = hasFirst ? listed.subList((int) skipped, listed.size()) : listed;
    if (hasFirst && newest(listed) == own.newestThen()) {
      while (isLongEnough(shown.subList(0, shown.size() - 1))) {
        shown = shown.subList(0, shown.size() - 1);
      }
    }
    window.handleServed(shown);
    long sequence = 1 + Math.max(0, shown.get(0).timeline() - own.firstTimeline(window));
    Document playlist =
        new Document(200, TYPE, text(shown, sequence, hasFirst && own.newestThen() >= 0));
    return isLongEnough(shown) ? playlist : new Reply.NotYet(playlist);
  }

  private static String text(List<Segment> shown, long firstSequence, boolean leadsToFirst) {
    Segment first = shown.get(0);
    // The tag of a discontinuity counts one up, also before the first segment (4.3.3.3).
    long sequence = firstSequence - (first.startsTimeline() ? 1 : 0);
    StringBuilder text = new StringBuilder("#EXTM3U\n#EXT-X-VERSION:3\n");
    text.append("#EXT-X-TARGETDURATION:" + Segment.TARGET_SECONDS + "\n")
        .append("#EXT-X-MEDIA-SEQUENCE:" + first.number() + "\n")
        .append("#EXT-X-DISCONTINUITY-SEQUENCE:" + sequence + "\n")
        .append(leadsToFirst ? "#EXT-X-START:TIME-OFFSET=0\n" : "");
    for (Segment segment : shown) {
      text.append(segment.startsTimeline() ? "#EXT-X-DISCONTINUITY\n" : "")
          .append("#EXT-X-PROGRAM-DATE-TIME:" + TIME.format(segment.time()) + "\n")
          .append(String.format(Locale.ROOT, "#EXTINF:%.3f,\n", segment.seconds()))
          .append(segment.number() + ".ts\n");
    }
    return text.toString();
  }

  private static boolean isLongEnough(List<Segment> segments) {
    return Segment.ticks(segments) >= Segment.HOLD_BACK_TICKS;
  }

  private static long newest(List<Segment> segments) {
    return segments.get(segments.size() - 1).number();
  }
}
