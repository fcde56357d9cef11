package io.mendcast.lab;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** A process of a drill, with its log and, if it is a receiver, its output. */
record Node(String name, Process process, Path log, Path output) {
  /** Long enough for a JVM to start on a busy machine. */
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private static final long POLL_MILLIS = 50;

  interface Condition {
    boolean holds() throws IOException;
  }

  /** Fails if the process ends, or a minute passes, before the condition holds. */
  void await(Condition condition, String otherwise) throws IOException, InterruptedException {
    long deadlineNanos = System.nanoTime() + PATIENCE.toNanos();
    for (boolean alive = true; !condition.holds(); alive = process.isAlive()) {
      require(alive && System.nanoTime() - deadlineNanos < 0, otherwise);
      Thread.sleep(POLL_MILLIS);
    }
  }

  /** Waits until so many lines of the log have the words. */
  void awaitSaid(String words, int times) throws IOException, InterruptedException {
    await(() -> timesSaid(words) >= times, "did not say \"" + words + "\"");
  }

  void awaitSuccess() throws IOException, InterruptedException {
    await(() -> !process.isAlive(), "did not end");
    require(process.exitValue() == 0, "ended with status " + process.exitValue());
  }

  long timesSaid(String words) throws IOException {
    return Files.readAllLines(log).stream().filter(line -> line.contains(words)).count();
  }

  void requireSaid(String words, int times) throws IOException {
    long said = timesSaid(words);
    require(said == times, "said \"%s\" %d times, not %d".formatted(words, said, times));
  }

  long outputBytes() throws IOException {
    return Files.exists(output) ? Files.size(output) : 0;
  }

  void signal(String signal) throws IOException, InterruptedException {
    Process kill = new ProcessBuilder("sh", "-c", "kill -" + signal + " " + process.pid()).start();
    require(kill.waitFor() == 0, "did not take SIG" + signal);
  }

  void require(boolean holds, String otherwise) throws IOException {
    if (!holds) {
      List<String> lines = Files.readAllLines(log);
      String last = lines.isEmpty() ? "nothing" : lines.get(lines.size() - 1);
      throw new IOException(name + " " + otherwise + "; it last said: " + last);
    }
  }
}
