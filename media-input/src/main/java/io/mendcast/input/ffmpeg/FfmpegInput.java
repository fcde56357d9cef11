package io.mendcast.input.ffmpeg;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How ffmpeg is told what to read. Every user of the host can see its arguments, so no secret is
 * among them: it is in a script that ffmpeg reads from standard input.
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

  private static final String FORMATS_ON_SERVERS = "hls,mpegts,webvtt," + FORMATS;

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
  public static FfmpegInput sdp(String description, boolean patient) {
    return scripted(
        "-protocol_whitelist pipe,udp,rtp,srtp -analyzeduration %s -f sdp -i pipe:0"
            .formatted(analysisMicros(patient)),
        description);
  }

  /**
   * The tracks of what a URL names, by way of the concat demuxer.
   *
   * @param protocols all that ffmpeg may use for it, with commas
   * @param options each a name and a value, which ffmpeg 4.4 has to do without
   */
  public static FfmpegInput tracksAt(
      String url, String protocols, FfmpegVersion version, String... options) {
    StringBuilder script = new StringBuilder("ffconcat version 1.0\nfile " + quote(url) + "\n");
    if (version.isAtLeast(5, 0)) {
      script.append("option protocol_whitelist ").append(protocols).append('\n');
      Stream.of(options).forEach(option -> script.append("option ").append(option).append('\n'));
    }
    return scripted(
        "-protocol_whitelist pipe,%s -format_whitelist concat,rtsp,%s -analyzeduration %s"
                .formatted(protocols, FORMATS_ON_SERVERS, CAMERA_ANALYSIS_MICROS)
            + " -f concat -safe 0 -auto_convert 0 -i pipe:0",
        script.toString());
  }

  /**
   * An HLS stream over plain HTTP. Unlike the concat demuxer, this one evens out discontinuities.
   */
  public static FfmpegInput hls(String masterPlaylist, Ffmpeg ffmpeg) throws IOException {
    // Some releases of each version judge segments by their names. The list of formats does better.
    boolean picky = ffmpeg.listing("-h demuxer=hls").contains("-extension_picky");
    return scripted(
        (picky ? "-extension_picky 0 " : "")
            + "-protocol_whitelist pipe,http,tcp,crypto -format_whitelist "
            + FORMATS_ON_SERVERS
            + " -http_persistent 0 -f hls -i pipe:0",
        masterPlaylist);
  }

  /** The bytes that come from a URL that has no secret, as a track of data. */
  public static FfmpegInput bytesAt(String url) {
    return new FfmpegInput(
        List.of("-probesize", "32", "-raw_packet_size", "32768", "-f", "data", "-i", url), "");
  }

  /**
   * The bytes that come from any URL, as 8-bit sound in pieces of 1 KB. A filter graph is the one
   * kind of script that can state a format, and so keep ffmpeg from looking into them.
   */
  public static FfmpegInput secretBytesAt(String url, FfmpegVersion version) {
    // From version 7.0 on, a piece is a tenth of a second.
    String pieces = version.isAtLeast(7, 0) ? ":format_opts=sample_rate=10240" : "";
    return scripted(
        "-probesize 32 -f lavfi -graph_file pipe:0 -i graph",
        "amovie=" + quote("filename=" + quote(url) + ":f=u8" + pieces));
  }

  /** NUT that the caller writes. Its header describes the tracks, so little need be analysed. */
  static FfmpegInput nutFromCaller() {
    return scripted("-analyzeduration 500000 -f nut -i pipe:0", null);
  }

  /** MPEG-TS that the caller writes. ffmpeg starts once it knows the tracks, or after this time. */
  public static FfmpegInput tsFromCaller(long analysisMicros) {
    String arguments =
        "-scan_all_pmts 0 -fpsprobesize 0 -probesize 50M -analyzeduration "
            + analysisMicros
            + " -f mpegts -i pipe:0";
    return scripted(arguments, null);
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

  /** Returns how long a camera may take to show its tracks. */
  public static String analysisMicros(boolean patient) {
    return patient ? PATIENT_ANALYSIS_MICROS : CAMERA_ANALYSIS_MICROS;
  }

  private static FfmpegInput scripted(String arguments, @Nullable String script) {
    return new FfmpegInput(List.of(arguments.split(" ", -1)), script);
  }

  private static String quote(String text) {
    return "'" + text.replace("'", "'\\''") + "'";
  }
}
