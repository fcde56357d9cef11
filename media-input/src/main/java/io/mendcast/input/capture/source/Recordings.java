package io.mendcast.input.capture.source;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.mendcast.input.StreamSource;
import io.mendcast.input.ffmpeg.Ffmpeg;
import io.mendcast.input.ffmpeg.FfmpegInput;
import io.mendcast.input.ffmpeg.FfmpegRun;
import io.mendcast.input.ffmpeg.FileArgument;
import io.mendcast.text.FileNames;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Opens files whose pictures are all there. */
public final class Recordings {
  private Recordings() {}

  /** Returns a file's pictures, or null if it is a pipe or describes a live stream. */
  public static @Nullable PictureSource open(Path file, boolean loop) throws IOException {
    StreamSource found = StreamSource.fileOrSdp(file);
    return switch (found.kind()) {
      case STORED -> TsSource.stored(found, loop);
      case FFMPEG -> new FileSource(file, loop);
      case PIPE, NETWORK -> null;
    };
  }

  /** Returns about how many pictures a file has, without decoding them; at least 1. */
  public static long countPictures(Path file) throws IOException {
    List<String> listing = List.of("-map", "0:V:0", "-c", "copy", "-f", "framecrc", "pipe:1");
    try (FileArgument argument = FileArgument.of(file);
        Ffmpeg ffmpeg = Ffmpeg.forEncoding(FileNames.shown(file));
        FfmpegRun run = ffmpeg.start(FfmpegInput.file(argument.text()), listing);
        BufferedReader lines = new BufferedReader(new InputStreamReader(run, US_ASCII))) {
      return Math.max(1, lines.lines().filter(line -> !line.startsWith("#")).count());
    } catch (UncheckedIOException uncountable) {
      return 1; // Whether the file can be decoded shows when that is tried.
    }
  }
}
