package io.mendcast.simulator.picture;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** Runs a decoder other than ffmpeg to its end. */
final class Subprocess {
  private static final long LIMIT_MINUTES = FfmpegDecoder.TIME_LIMIT.toMinutes();

  private Subprocess() {}

  /**
   * Runs a program in a scratch folder, and returns its last complaint if it failed.
   *
   * @param remedy what to do if it cannot be started
   */
  static Optional<String> run(String name, ProcessBuilder command, Path folder, String remedy)
      throws IOException {
    Path log = folder.resolve("log");
    Process process;
    try {
      process =
          command
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
    } catch (IOException e) {
      throw new IOException("cannot run " + name + "; " + remedy, e);
    }
    try {
      if (!process.waitFor(LIMIT_MINUTES, TimeUnit.MINUTES)) {
        throw new IOException(
            name + " took over " + LIMIT_MINUTES + " minutes; use a shorter clip");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while " + name + " ran");
    } finally {
      process.destroyForcibly();
    }
    if (process.exitValue() == 0) {
      return Optional.empty();
    }
    return new String(Files.readAllBytes(log), UTF_8)
        .lines()
        .reduce((first, second) -> second)
        .or(() -> Optional.of("exit status " + process.exitValue()));
  }
}
