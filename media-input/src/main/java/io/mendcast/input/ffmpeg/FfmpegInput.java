package io.mendcast.input.ffmpeg;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How ffmpeg is told what to read. Every user of the host can see its arguments, so a URL is never
 * among them: it is the one entry of a list that ffmpeg reads from standard input.
 *
 * @param script all that goes to standard input, or null if the caller writes there
 */
public record FfmpegInput(List<String> arguments, @Nullable String script) {
  /**
   * The formats that hold their own sound and picture. Left to itself, ffmpeg also makes video of
   * text files, and follows playlists to other files and hosts.
   */
  static final String FORMATS =
      "mov,matroska,flv,live_flv,avi,mxf,mpeg,asf,ogg,nut,ivf,rm,dv,wtv,gxf,nuv,dhav,ty,pva,swf,"
          + "mpegvideo,h264,hevc,vvc,m4v,h261,h263,vc1,obu,av1,dirac,dnxhd,mjpeg,mpjpeg,"
          + "yuv4mpegpipe,gif,apng,mp3,aac,loas,ac3,eac3,dts,dtshd,truehd,mlp,wav,w64,aiff,au,caf,"
          + "flac,ape,wv,tta,tak,mpc,mpc8,amr,voc,dsf,oma,xwma";

  /** A camera is given this long to show all its tracks, and so a mute one costs this much. */
  private static final String CAMERA_ANALYSIS_MICROS = "1000000";

  /** Enough for a camera that describes its picture only at a key frame, and has few of them. */
  private static final String PATIENT_ANALYSIS_MICROS = "15000000";

  public static FfmpegInput none() {
    return new FfmpegInput(List.of(), "");
  }

  public static FfmpegInput file(String path) {
    // The prefix keeps a name with a colon or a leading dash from meaning something else.
    return new FfmpegInput(
        List.of("-protocol_whitelist", "file", "-format_whitelist", FORMATS, "-i", "file:" + path),
        "");
  }

  /** The RTP streams that a session description lists. */
  static FfmpegInput sdp(String description, boolean patient) {
    List<String> arguments = new ArrayList<>(List.of("-protocol_whitelist", "pipe,udp,rtp,srtp"));
    arguments.addAll(List.of("-analyzeduration", analysis(patient), "-f", "sdp", "-i", "pipe:0"));
    return new FfmpegInput(arguments, description);
  }

  /**
   * The tracks of what a URL names, by way of the concat demuxer.
   *
   * @param withOptions whether ffmpeg takes options in the list, which came with version 5.0
   */
  static FfmpegInput tracksAt(SourceUrl url, boolean withOptions, boolean patient) {
    StringBuilder script = new StringBuilder("ffconcat version 1.0\n");
    script.append("file '").append(url.text().replace("'", "'\\''")).append("'\n");
    if (withOptions) {
      script.append("option protocol_whitelist ").append(url.protocols()).append('\n');
    }
    if (withOptions && url.isCamera()) {
      script.append("option rtsp_flags prefer_tcp\n");
      script.append("option analyzeduration ").append(analysis(patient)).append('\n');
    }
    List<String> arguments = new ArrayList<>();
    arguments.addAll(List.of("-protocol_whitelist", "pipe," + url.protocols()));
    arguments.addAll(List.of("-format_whitelist", "concat,rtsp,hls,mpegts,webvtt," + FORMATS));
    arguments.addAll(List.of("-analyzeduration", CAMERA_ANALYSIS_MICROS));
    arguments.addAll(List.of("-f", "concat", "-safe", "0", "-auto_convert", "0", "-i", "pipe:0"));
    return new FfmpegInput(arguments, script.toString());
  }

  /** An HLS stream. Unlike the concat demuxer, this one evens out discontinuities. */
  static FfmpegInput hls(SourceUrl url, String masterPlaylist) {
    return new FfmpegInput(
        List.of("-protocol_whitelist", "pipe," + url.protocols(), "-f", "hls", "-i", "pipe:0"),
        masterPlaylist);
  }

  /** The bytes that come from a URL, by way of the hls protocol, which does not look into them. */
  static FfmpegInput bytesAt(SourceUrl url) {
    List<String> arguments = new ArrayList<>();
    arguments.addAll(List.of("-protocol_whitelist", "hls,pipe," + url.protocols()));
    arguments.addAll(List.of("-probesize", "32", "-raw_packet_size", "32768"));
    arguments.addAll(List.of("-f", "data", "-i", "hls+pipe:0"));
    return new FfmpegInput(arguments, "#EXTM3U\n#EXTINF:1,\n" + url.text() + "\n#EXT-X-ENDLIST\n");
  }

  /** NUT that the caller writes. Its header describes the tracks, so little need be analysed. */
  static FfmpegInput nutFromCaller() {
    return new FfmpegInput(
        List.of("-analyzeduration", "500000", "-f", "nut", "-i", "pipe:0"), null);
  }

  /** MPEG-TS that the caller writes. ffmpeg starts once it knows the tracks, or after this time. */
  public static FfmpegInput tsFromCaller(long analysisMicros) {
    String arguments =
        "-scan_all_pmts 0 -fpsprobesize 0 -probesize 50M -analyzeduration "
            + analysisMicros
            + " -f mpegts -i pipe:0";
    return new FfmpegInput(List.of(arguments.split(" ", -1)), null);
  }

  /** Returns the same input, with options that apply to it. */
  public FfmpegInput with(String... options) {
    List<String> all = new ArrayList<>(List.of(options));
    all.addAll(arguments);
    return new FfmpegInput(all, script);
  }

  /** Returns this input, followed by one that needs no script. */
  public FfmpegInput and(FfmpegInput second) {
    List<String> all = new ArrayList<>(arguments);
    all.addAll(second.arguments);
    return new FfmpegInput(all, script);
  }

  private static String analysis(boolean patient) {
    return patient ? PATIENT_ANALYSIS_MICROS : CAMERA_ANALYSIS_MICROS;
  }
}
