package io.mendcast.input.capture;

import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.EncoderUnavailableException;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.input.capture.child.ChildEncoder;
import io.mendcast.input.capture.child.FfmpegEncoders;
import io.mendcast.text.Failure;
import io.mendcast.text.Platform;
import io.mendcast.text.Software;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Which encoder codes the pictures: the system's library if that works, and else one of ffmpeg's.
 *
 * @param child the name of ffmpeg's encoder, or null for the library
 * @param libraryFault why the library is not used, unless the user has asked for ffmpeg's encoder
 */
record EncoderChoice(@Nullable String child, @Nullable String libraryFault) {
  private static final Logger LOG = LoggerFactory.getLogger(EncoderChoice.class);

  /** Tries the encoders, and fails with advice if none works. */
  static EncoderChoice of(EncoderSettings settings) throws IOException, InterruptedException {
    Optional<String> fault = Optional.empty();
    if (settings.ffmpegEncoder() == null) {
      fault = LibraryProof.basicFault(settings.codec());
      if (fault.isEmpty()) {
        return new EncoderChoice(null, null);
      }
    }
    try {
      String name = FfmpegEncoders.choose(settings.codec(), settings.ffmpegEncoder());
      return new EncoderChoice(name, fault.orElse(null));
    } catch (EncoderUnavailableException e) {
      String advice =
          "%s, or install an ffmpeg that has it (%s)"
              .formatted(
                  LibraryProof.advice(settings.codec()),
                  Platform.current().howToInstall(Software.FFMPEG));
      throw Failure.usage(
          fault
              .map(why -> why + ", and " + e.getMessage() + "; " + advice)
              .orElse(String.valueOf(e.getMessage())));
    }
  }

  /** Returns the settings, or after a warning the nearest that this encoder can follow. */
  EncoderSettings allowed(EncoderSettings settings) throws InterruptedException {
    if (child == null) {
      return settings.reachesIntoX265()
          ? LibraryProof.allowed(settings, LibraryProof.x265Fault())
          : settings;
    }
    if (libraryFault != null) {
      LOG.info(
          "{}, so ffmpeg encodes; to end damage with fewer bits, {}",
          libraryFault,
          LibraryProof.advice(settings.codec()));
    }
    EncoderSettings allowed = settings.withKeyFramesOnly();
    List<String> unmet = settings.needsOfLibrary();
    if (!unmet.isEmpty()) {
      LOG.warn(
          "ffmpeg's {} cannot follow {}; {}",
          child,
          String.join(" or ", unmet),
          allowed.recovery() == Recovery.NONE
              ? "a key frame comes every second instead"
              : "only key frames will end damage");
    }
    return allowed;
  }

  /** Returns what opens the encoder. */
  Search search() {
    String name = child;
    return name == null
        ? Search.LIVE
        : (settings, format, sound, threads) ->
            ChildEncoder.open(name, settings, format, sound, threads);
  }
}
