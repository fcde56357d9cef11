package io.mendcast.input.capture.child;

import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.settings.VideoCodec;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * What one of ffmpeg's encoders is told: little delay, no B-frames, and key frames only on request.
 *
 * @param name as {@code ffmpeg -encoders} lists it
 * @param preset an index of {@link #PRESETS}, for an encoder that {@link #hasPresets}
 * @param bitsPerSecond of the video
 * @param bufferBits by how many it may run ahead of that
 */
record EncoderOptions(
    String name,
    VideoCodec codec,
    PictureFormat format,
    int preset,
    double bitsPerSecond,
    double bufferBits) {
  /** Those of x264 and x265 that are in use, from the slowest to the fastest. */
  static final List<String> PRESETS =
      List.of("medium", "faster", "veryfast", "superfast", "ultrafast");

  /**
   * The families of encoders, in the order in which they are tried. x264 and x265 give the best
   * picture for their bits. The last two come with their system, and give the worst.
   */
  static final List<String> FAMILIES =
      List.of(
          "libx264",
          "libx265",
          "nvenc",
          "qsv",
          "amf",
          "videotoolbox",
          "vaapi",
          "v4l2m2m",
          "libopenh264",
          "mf");

  /** More frames than steering ever leaves between key frames, and within Quick Sync's 16 bits. */
  private static final int GOP_FRAMES = 30_000;

  /** Returns an encoder's family: "nvenc" for "h264_nvenc". */
  static String family(String name) {
    return name.replaceFirst("^(h264|hevc)_", "");
  }

  /** Returns the options that an encoder starts with. */
  static EncoderOptions first(String name, VideoCodec codec, PictureFormat format, double rate) {
    int preset = PRESETS.indexOf(codec == VideoCodec.HEVC ? "superfast" : "veryfast");
    return new EncoderOptions(name, codec, format, preset, rate, rate / 2);
  }

  boolean hasPresets() {
    return name.equals("libx264") || name.equals("libx265");
  }

  EncoderOptions withPreset(int other) {
    return new EncoderOptions(name, codec, format, other, bitsPerSecond, bufferBits);
  }

  EncoderOptions withRate(double otherBitsPerSecond, double otherBufferBits) {
    return new EncoderOptions(name, codec, format, preset, otherBitsPerSecond, otherBufferBits);
  }

  /** Returns ffmpeg's arguments for the video of an output. */
  List<String> arguments(int threads) {
    long rate = Math.round(bitsPerSecond);
    List<String> arguments = new ArrayList<>(List.of("-c:v", name, "-vf", filters()));
    String options =
        "-b:v %1$s -maxrate %1$s -bufsize %2$s -bf 0 -g %3$s -threads %4$s %5$s"
            .formatted(rate, Math.round(bufferBits), GOP_FRAMES, threads, ownOptions());
    arguments.addAll(List.of(options.strip().split(" ")));
    return arguments;
  }

  /** All of these are in ffmpeg 4.4, but for AMF's forced_idr, which an older one ignores. */
  private String ownOptions() {
    String software = "-preset " + PRESETS.get(preset) + " -tune zerolatency -forced-idr 1";
    return switch (family(name)) {
      // As for the library: a slice fits a packet, and no bits are moved about for the eye.
      case "libx264" ->
          software
              + " -x264-params scenecut=0:slice-max-size=1270:ref=1:weightp=0:psy=0:aq-mode=0:qpmin=12";
      case "libx265" ->
          software
              + " -x265-params scenecut=0:open-gop=0:ref=1:psy-rd=0:aq-mode=0:qpmin=12:info=0"
              + ":log-level=error";
      case "libopenh264" -> "-rc_mode bitrate";
      case "nvenc" -> "-preset p4 -tune ll -rc vbr -zerolatency 1 -delay 0 -forced-idr 1";
      case "qsv" -> "-preset veryfast -async_depth 1 -forced_idr 1";
      case "amf" -> "-usage lowlatency -rc vbr_latency -forced_idr 1";
      case "videotoolbox" -> "-realtime 1 -allow_sw 1";
      case "vaapi" -> "-init_hw_device vaapi=gpu -filter_hw_device gpu";
      case "mf" -> "-rate_control cbr -scenario display_remoting -flags +low_delay";
      default -> "";
    };
  }

  /** Raw pictures say nothing of their shape and colours, which the stream must state. */
  private String filters() {
    String described =
        String.format(
            Locale.ROOT,
            "setsar=%1$f:max=10000,setparams=range=tv:colorspace=%2$s:color_primaries=%2$s:color_trc=%2$s",
            format.pixelAspect(),
            format.height() > 576 ? "bt709" : "smpte170m");
    return described + (family(name).equals("vaapi") ? ",format=nv12,hwupload" : "");
  }
}
