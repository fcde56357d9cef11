package io.mendcast.dist.bundle;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A process whose output and errors go to files. Every wait for it has an end. */
record Job(Process process, Path out, Path err) {
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  interface Condition {
    boolean holds() throws IOException;
  }

  /** Starts a command in a folder. A word that is a list stands for the words in it. */
  static Job start(Path folder, Object... words) throws IOException {
    List<String> command = new ArrayList<>();
    flatten(List.of(words), command);
    Path out = Files.createTempFile(folder, "job", ".out");
    Path err = Files.createTempFile(folder, "job", ".err");
    ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
    return new Job(
        builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start(), out, err);
  }

  private static void flatten(List<?> words, List<String> into) {
    for (Object word : words) {
      if (word instanceof List<?> list) {
        flatten(list, into);
      } else {
        into.add(word.toString());
      }
    }
  }

  String output() throws IOException {
    return new String(Files.readAllBytes(out), UTF_8);
  }

  String errors() throws IOException {
    return new String(Files.readAllBytes(err), UTF_8);
  }

  int exitCode() throws IOException, InterruptedException {
    boolean ended = process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    assertThat(ended).as("the end of a process that said: %s", errors()).isTrue();
    return process.exitValue();
  }

  /** Waits for the exit code 0, and returns the output. */
  String succeed() throws IOException, InterruptedException {
    int code = exitCode();
    assertThat(code).as("the exit code after: %s", errors()).isZero();
    return output();
  }

  Job awaitReady() throws IOException, InterruptedException {
    await("ready", () -> errors().contains("ready: "));
    return this;
  }

  /** Waits for something that this process must bring about before it ends. */
  void await(String what, Condition condition) throws IOException, InterruptedException {
    long deadlineNanos = System.nanoTime() + PATIENCE.toNanos();
    for (boolean alive = true; !condition.holds(); alive = process.isAlive()) {
      assertThat(alive && System.nanoTime() - deadlineNanos < 0)
          .as("%s, from a process that said: %s", what, errors())
          .isTrue();
      Thread.sleep(100);
    }
  }

  void kill() {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly().onExit().join();
  }
}
