package io.mendcast.simulator.picture;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** Runs the ffmpeg on the PATH. */
final class Ffmpeg {
  private static final long LIMIT_MINUTES = 30;

  private Ffmpeg() {}

  /** Runs it in a scratch folder, and returns its last complaint if it failed. */
  static Optional<String> run(Path folder, List<String> arguments) throws IOException {
    List<String> command = new ArrayList<>(List.of("ffmpeg", "-nostdin", "-y", "-v", "error"));
    command.addAll(arguments);
    Path log = folder.resolve("log");
    Process process;
    try {
      process =
          new ProcessBuilder(command)
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
    } catch (IOException e) {
      throw new IOException("cannot run ffmpeg; install 5.1 or newer and put it on the PATH", e);
    }
    try {
      if (!process.waitFor(LIMIT_MINUTES, TimeUnit.MINUTES)) {
        throw new IOException("ffmpeg took over " + LIMIT_MINUTES + " minutes; use a shorter clip");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while ffmpeg ran");
    } finally {
      process.destroyForcibly();
    }
    if (process.exitValue() == 0) {
      return Optional.empty();
    }
    return new String(Files.readAllBytes(log), UTF_8)
        .lines()
        .filter(line -> !line.startsWith("To ignore this"))
        .reduce((first, second) -> second)
        .or(() -> Optional.of("exit status " + process.exitValue()));
  }

  /** Splits arguments that hold no path. */
  static List<String> words(String arguments) {
    return List.of(arguments.split(" ", -1));
  }
}
