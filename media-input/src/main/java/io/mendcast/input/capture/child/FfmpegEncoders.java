package io.mendcast.input.capture.child;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mendcast.encoder.settings.EncoderUnavailableException;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.settings.VideoCodec;
import io.mendcast.input.ffmpeg.Ffmpeg;
import io.mendcast.input.ffmpeg.FfmpegInput;
import io.mendcast.input.ffmpeg.FfmpegRun;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds an encoder that ffmpeg can open. It also lists those whose hardware is not there. */
public final class FfmpegEncoders {
  private static final Logger LOG = LoggerFactory.getLogger(FfmpegEncoders.class);

  /** Quick to encode, and above the least size of hardware encoders. */
  private static final PictureFormat TRIAL_FORMAT = new PictureFormat(640, 360, 30, 1);

  private static final double TRIAL_RATE = 1e6;
  private static final int MAX_LISTING_BYTES = 1 << 20;

  /** Opens an encoder, or fails with the reason. */
  interface Trial {
    void run(String name) throws IOException, InterruptedException;
  }

  private FfmpegEncoders() {}

  /**
   * Returns the name of an encoder that has just coded some pictures.
   *
   * @param wanted the one that the user has named, or null for the best that works
   */
  public static String choose(VideoCodec codec, @Nullable String wanted)
      throws IOException, InterruptedException {
    try (Ffmpeg ffmpeg = Ffmpeg.forEncoding("the encoder")) {
      ffmpeg.requireInstalled();
      return choose(codec, wanted, listing(ffmpeg), name -> tryOut(ffmpeg, codec, name));
    }
  }

  static String choose(VideoCodec codec, @Nullable String wanted, String listing, Trial trial)
      throws EncoderUnavailableException, InterruptedException {
    List<String> names = namesIn(listing, codec);
    if (wanted != null && !names.contains(wanted)) {
      throw new EncoderUnavailableException(
          "this ffmpeg has no encoder \"%s\" for %s; %s"
              .formatted(wanted, codec.label(), choices(listing)));
    }
    List<String> failures = new ArrayList<>();
    for (String name : wanted == null ? names : List.of(wanted)) {
      try {
        trial.run(name);
        return name;
      } catch (IOException e) {
        LOG.debug("ffmpeg cannot open {}", name, e);
        failures.add(name + " (" + e.getMessage() + ")");
      }
    }
    throw new EncoderUnavailableException(
        failures.isEmpty()
            ? "this ffmpeg has no encoder for " + codec.label()
            : "ffmpeg cannot open "
                + String.join(", or ", failures)
                + (wanted == null
                    ? ""
                    : "; leave --encoder out, or name another: " + choices(listing)));
  }

  /** Returns the encoders of a codec in what {@code ffmpeg -encoders} prints, the best first. */
  static List<String> namesIn(String listing, VideoCodec codec) {
    return Pattern.compile("(?m)^ V\\S+ (\\S+) .*\\(codec " + codec.label() + "\\)\\s*$")
        .matcher(listing)
        .results()
        .map(line -> line.group(1))
        // That one makes 4:4:4, which few players show.
        .filter(name -> !name.equals("libx264rgb"))
        .sorted(Comparator.comparingInt(FfmpegEncoders::rank))
        .toList();
  }

  private static int rank(String name) {
    int index = EncoderOptions.FAMILIES.indexOf(EncoderOptions.family(name));
    return index < 0 ? EncoderOptions.FAMILIES.size() : index;
  }

  private static String choices(String listing) {
    List<String> parts = new ArrayList<>();
    for (VideoCodec codec : VideoCodec.values()) {
      List<String> names = namesIn(listing, codec);
      parts.add((names.isEmpty() ? "none" : String.join(", ", names)) + " for " + codec.label());
    }
    return "it has " + String.join(", and ", parts);
  }

  private static String listing(Ffmpeg ffmpeg) throws IOException {
    try (FfmpegRun run = ffmpeg.start(FfmpegInput.none(), List.of("-encoders"))) {
      run.limitSilence(Duration.ofSeconds(30));
      return new String(run.readNBytes(MAX_LISTING_BYTES), UTF_8);
    }
  }

  private static void tryOut(Ffmpeg ffmpeg, VideoCodec codec, String name)
      throws IOException, InterruptedException {
    EncoderOptions options = EncoderOptions.first(name, codec, TRIAL_FORMAT, TRIAL_RATE);
    try (EncoderProcess process = EncoderProcess.start(ffmpeg, options, 1)) {
      LOG.debug("ffmpeg's {} has {}", name, EncoderTraits.of(process));
    }
  }
}
