package io.mendcast.simulator.picture;

import io.mendcast.input.ffmpeg.Ffmpeg;
import io.mendcast.input.ffmpeg.FfmpegVersion;
import io.mendcast.simulator.picture.Decoding.Size;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Runs the ffmpeg on the PATH. */
final class FfmpegDecoder {
  /** Writes the file of hashes that {@link Decoding} reads. */
  private static final String HASHES = " -f framehash -hash murmur3 hashes";

  /** How long any decoder may take over a clip. */
  static final Duration TIME_LIMIT = Duration.ofMinutes(30);

  private FfmpegDecoder() {}

  /** Decodes a stream, at the given size or its own. */
  static Decoding decode(Path stream, @Nullable Size size) throws IOException {
    return decode(stream, size == null ? "" : " -s " + size.argument());
  }

  /** Decodes only the first frame of a stream. */
  static Decoding decodeFirst(Path stream) throws IOException {
    return decode(stream, " -frames:v 1");
  }

  /** Hashes the frames that another decoder has left in a scratch folder. */
  static Optional<String> hashPixels(Path folder, Size size) throws IOException {
    return run(
        folder,
        words("-f rawvideo -pix_fmt yuv420p -s " + size.argument() + " -i pixels" + HASHES));
  }

  /** Runs it in a scratch folder, and returns its last complaint if it failed. */
  static Optional<String> run(Path folder, List<String> arguments) throws IOException {
    List<String> all = new ArrayList<>(List.of("-y"));
    all.addAll(arguments);
    return Ffmpeg.runIn(folder, all, TIME_LIMIT);
  }

  /** Splits arguments that hold no path. */
  static List<String> words(String arguments) {
    return List.of(arguments.split(" ", -1));
  }

  private static Decoding decode(Path stream, String outputOptions) throws IOException {
    String timing = FfmpegVersion.installed().fpsModeOption();
    return Decoding.of(folder -> run(folder, arguments(stream, timing, outputOptions)));
  }

  private static List<String> arguments(Path stream, String timing, String outputOptions) {
    // One thread, because concealment otherwise differs from run to run.
    List<String> arguments =
        new ArrayList<>(words("-max_error_rate 1 -copyts -threads 1 -f mpegts -i"));
    arguments.add("file:" + stream.toAbsolutePath());
    String everyFrame =
        "-map 0:v:0 " + timing + " passthrough -enc_time_base 1/90000" + outputOptions;
    arguments.addAll(words(everyFrame + HASHES));
    arguments.addAll(words(everyFrame + " -pix_fmt yuv420p -f rawvideo pixels"));
    return arguments;
  }
}
