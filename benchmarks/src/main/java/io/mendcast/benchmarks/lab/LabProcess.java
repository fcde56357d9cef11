package io.mendcast.benchmarks.lab;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** A process on a host of the lab, with its log and, if it is a receiver, its output. */
public record LabProcess(String name, Process handle, Path log, Path output) {
  /** Long enough for a JVM to start on a busy machine. */
  private static final Duration TIMEOUT = Duration.ofSeconds(60);

  private static final long POLL_MILLIS = 50;

  /** Something to wait for. */
  public interface Condition {
    boolean holds() throws IOException;
  }

  /** Fails if the process ends, or a minute passes, before the condition holds. */
  public void await(Condition condition, String otherwise)
      throws IOException, InterruptedException {
    long deadlineNanos = System.nanoTime() + TIMEOUT.toNanos();
    for (boolean alive = true; !condition.holds(); alive = handle.isAlive()) {
      require(alive && System.nanoTime() - deadlineNanos < 0, otherwise);
      Thread.sleep(POLL_MILLIS);
    }
  }

  /** Waits until so many lines of the log have the words. */
  public void awaitSaid(String words, int times) throws IOException, InterruptedException {
    await(() -> timesSaid(words) >= times, "did not say \"" + words + "\"");
  }

  public void awaitSuccess() throws IOException, InterruptedException {
    await(() -> !handle.isAlive(), "did not end");
    require(handle.exitValue() == 0, "ended with status " + handle.exitValue());
  }

  long timesSaid(String words) throws IOException {
    return Files.readAllLines(log).stream().filter(line -> line.contains(words)).count();
  }

  public void requireSaid(String words, int times) throws IOException {
    long said = timesSaid(words);
    require(said == times, "said \"%s\" %d times, not %d".formatted(words, said, times));
  }

  public long outputBytes() throws IOException {
    return Files.exists(output) ? Files.size(output) : 0;
  }

  public void signal(String signal) throws IOException, InterruptedException {
    Process kill = new ProcessBuilder("sh", "-c", "kill -" + signal + " " + handle.pid()).start();
    require(kill.waitFor() == 0, "did not take SIG" + signal);
  }

  public void require(boolean holds, String otherwise) throws IOException {
    if (!holds) {
      List<String> lines = Files.readAllLines(log);
      String last = lines.isEmpty() ? "nothing" : lines.get(lines.size() - 1);
      throw new IOException(name + " " + otherwise + "; it last said: " + last);
    }
  }
}
