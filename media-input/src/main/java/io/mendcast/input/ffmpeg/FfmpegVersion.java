package io.mendcast.input.ffmpeg;

import io.mendcast.text.Failure;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The version of ffmpeg, from the first line of its log. A build with no number counts as new. */
public record FfmpegVersion(int major, int minor) {
  private static @Nullable FfmpegVersion installed;

  /** Returns that of the ffmpeg on the PATH, which is asked once. */
  public static synchronized FfmpegVersion installed() throws IOException {
    if (installed == null) {
      try (Ffmpeg ffmpeg = Ffmpeg.forFiles()) {
        installed = ffmpeg.requireInstalled();
      } catch (Failure unusable) {
        throw new IOException(unusable.getMessage(), unusable);
      }
    }
    return installed;
  }

  /** Reads it, and fails if it is older than 4.4, which brought the setts filter. */
  public static FfmpegVersion require(FfmpegLog log) {
    FfmpegVersion version =
        log.find("ffmpeg version n?(\\d{1,2})\\.(\\d{1,2})")
            .map(
                at ->
                    new FfmpegVersion(Integer.parseInt(at.group(1)), Integer.parseInt(at.group(2))))
            .orElse(new FfmpegVersion(Integer.MAX_VALUE, 0));
    if (!version.isAtLeast(4, 4)) {
      throw Failure.usage(
          "ffmpeg %d.%d is too old; install version 4.4 or later"
              .formatted(version.major, version.minor));
    }
    return version;
  }

  /** Tells whether each track has threads of its own, so that one may get ahead of another. */
  public boolean convertsTracksInParallel() {
    return isAtLeast(7, 0);
  }

  /** Returns the option that takes {@code passthrough}, which 5.1 renamed. */
  public String fpsModeOption() {
    return isAtLeast(5, 1) ? "-fps_mode" : "-vsync";
  }

  public boolean isAtLeast(int wantedMajor, int wantedMinor) {
    return major > wantedMajor || (major == wantedMajor && minor >= wantedMinor);
  }
}
