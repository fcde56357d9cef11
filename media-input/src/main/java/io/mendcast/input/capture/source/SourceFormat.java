package io.mendcast.input.capture.source;

import io.mendcast.input.ffmpeg.FfmpegLog;
import io.mendcast.input.ffmpeg.FfmpegRun;
import io.mendcast.input.ffmpeg.FfmpegVersion;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;

/**
 * A source's first picture as it is to be shown, which is after any turning.
 *
 * @param pixelAspect the width of a pixel over its height
 * @param matrix how its colours are coded, by ffmpeg's name, or {@link #RGB}
 * @param highDynamicRange whether it is in PQ or HLG
 * @param sound whether the source lists a sound track, which may be mute
 */
public record SourceFormat(
    int width,
    int height,
    double frameRate,
    double pixelAspect,
    boolean interlaced,
    String matrix,
    boolean fullRange,
    boolean highDynamicRange,
    boolean sound) {
  static final String RGB = "rgb";

  /** What the filter showinfo logs of a picture, and in a later line of its colours. */
  static final String PICTURE = " fmt:(\\w+) .*sar:(\\d+)/(\\d+) s:(\\d{1,5})x(\\d{1,5}) i:(\\w)";

  static final String COLOURS = "color_range:(\\w+) color_space:(\\w+) .*color_trc:(\\S+)";

  /** A probe of so many pictures tells whether they come evenly. */
  static final int SOME_PICTURES = 12;

  /** For a source that states no rate, or its clock's, as one with a variable rate may. */
  private static final double USUAL_RATE = 30;

  private static final double MAX_STATED_RATE = 300;

  /** A lower rate may be the mean of a variable one. */
  private static final double MIN_TRUSTED_RATE = 20;

  /** Returns ffmpeg's arguments for an output that describes the first pictures of a track. */
  static List<String> probeArguments(String track, int pictures) {
    return List.of("-map", track, "-vf", "showinfo", "-frames:v", "" + pictures, "-f", "null", "-");
  }

  /** Waits for the end of a run with those arguments. Returns nothing if it found no picture. */
  static Optional<SourceFormat> probedBy(FfmpegRun run) throws IOException {
    run.hasOutput();
    FfmpegLog log = run.log();
    FfmpegVersion.require(log);
    return log.find(PICTURE).map(picture -> of(picture, log));
  }

  /** Returns the matrix that players assume for pictures of a height. */
  static String usualMatrix(int height) {
    return height > 576 ? "bt709" : "bt601";
  }

  SourceFormat withSound(boolean listed) {
    return new SourceFormat(
        width,
        height,
        frameRate,
        pixelAspect,
        interlaced,
        matrix,
        fullRange,
        highDynamicRange,
        listed);
  }

  /** Returns the same with square pixels in another size, into which the picture is then fitted. */
  SourceFormat withSize(int newWidth, int newHeight) {
    return new SourceFormat(
        newWidth, newHeight, frameRate, 1, interlaced, matrix, fullRange, highDynamicRange, sound);
  }

  SourceFormat withFrameRate(double rate) {
    return new SourceFormat(
        width, height, rate, pixelAspect, interlaced, matrix, fullRange, highDynamicRange, sound);
  }

  /**
   * Returns the format of a later picture. It stays interlaced, since broadcasts mix both kinds.
   */
  SourceFormat followedBy(MatchResult picture, MatchResult colours) {
    return of(picture, Optional.of(colours), frameRate, interlaced, sound);
  }

  /** Describes the picture for the log. */
  String looks() {
    return width
        + "x"
        + height
        + (pixelAspect == 1 ? "" : " shown " + Math.round(width * pixelAspect) + " wide")
        + " in "
        + matrix
        + (fullRange && !matrix.equals(RGB) ? " with the full range" : "");
  }

  private static SourceFormat of(Matcher picture, FfmpegLog log) {
    return of(
        picture,
        log.find(COLOURS),
        frameRate(log),
        log.has("Video: .*(top|bottom) (coded )?first"),
        log.has("Stream #0:\\d+.*: Audio: (?!none)"));
  }

  private static SourceFormat of(
      MatchResult picture,
      Optional<? extends MatchResult> colours,
      double rate,
      boolean interlaced,
      boolean sound) {
    String samples = picture.group(1);
    int height = Integer.parseInt(picture.group(5));
    double aspect = ratio(picture.group(2), picture.group(3));
    String space = colours.map(stated -> stated.group(2)).orElse("");
    return new SourceFormat(
        Integer.parseInt(picture.group(4)),
        height,
        rate,
        aspect > 0 ? aspect : 1,
        interlaced || !picture.group(6).equals("P"),
        samples.matches(".*(rgb|bgr|gbr|pal8).*") ? RGB : matrix(space, height),
        samples.startsWith("yuvj") || colours.filter(at -> at.group(1).equals("pc")).isPresent(),
        colours.filter(at -> at.group(3).matches("smpte2084|arib-std-b67")).isPresent(),
        sound);
  }

  private static double frameRate(FfmpegLog log) {
    double stated =
        log.find("config in .*frame_rate: (\\d+)/(\\d+)")
            .map(rate -> ratio(rate.group(1), rate.group(2)))
            .orElse(0.0);
    if (stated == 0 || stated > MAX_STATED_RATE) {
      return USUAL_RATE;
    }
    for (int n = 1; stated < MIN_TRUSTED_RATE && !Double.isNaN(seconds(n, log)); n++) {
      if (Math.abs((seconds(n, log) - seconds(n - 1, log)) * stated - 1) > 0.5) {
        return USUAL_RATE;
      }
    }
    return stated;
  }

  private static double seconds(int picture, FfmpegLog log) {
    return log.find(" n: *" + picture + " pts:.* pts_time:(-?\\d+(\\.\\d+)?) ")
        .map(time -> Double.parseDouble(time.group(1)))
        .orElse(Double.NaN);
  }

  private static String matrix(String space, int height) {
    return switch (space) {
      case "bt709" -> "bt709";
      case "bt470bg", "smpte170m" -> "bt601";
      case "bt2020nc", "bt2020c" -> "bt2020";
      default -> usualMatrix(height);
    };
  }

  private static double ratio(String above, String below) {
    double divisor = Double.parseDouble(below);
    return divisor == 0 ? 0 : Double.parseDouble(above) / divisor;
  }
}
