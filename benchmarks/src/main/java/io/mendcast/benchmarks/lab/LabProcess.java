package io.mendcast.benchmarks.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A process under test, with its log and, if it is a receiver, its output. */
public record LabProcess(String name, Process handle, Path log, Path output) {
  /** Long enough for a JVM to start on a busy machine. */
  private static final Duration TIMEOUT = Duration.ofSeconds(60);

  private static final long POLL_MILLIS = 50;

  /** Short enough to time a start by. */
  private static final long READY_POLL_MILLIS = 2;

  private static final Pattern HEAP = Pattern.compile("Total +\\d+ +(\\d+)");

  /** Something to wait for. */
  public interface Condition {
    boolean holds() throws IOException;
  }

  /** Fails if the process ends, or a minute passes, before the condition holds. */
  public void await(Condition condition, String otherwise)
      throws IOException, InterruptedException {
    await(condition, otherwise, TIMEOUT, POLL_MILLIS);
  }

  /** The same with another time limit. */
  void await(Condition condition, String otherwise, Duration timeout)
      throws IOException, InterruptedException {
    await(condition, otherwise, timeout, POLL_MILLIS);
  }

  private void await(Condition condition, String otherwise, Duration timeout, long pollMillis)
      throws IOException, InterruptedException {
    long deadlineNanos = System.nanoTime() + timeout.toNanos();
    for (boolean alive = true; !condition.holds(); alive = handle.isAlive()) {
      require(alive && System.nanoTime() - deadlineNanos < 0, otherwise);
      Thread.sleep(pollMillis);
    }
  }

  /** Waits until Mendcast says that it is ready, and returns within a few milliseconds of that. */
  public LabProcess awaitReady() throws IOException, InterruptedException {
    await(() -> timesSaid("ready: ") > 0, "did not get ready", TIMEOUT, READY_POLL_MILLIS);
    return this;
  }

  /** Waits until so many lines of the log have the words. */
  public void awaitSaid(String words, int times) throws IOException, InterruptedException {
    await(() -> timesSaid(words) >= times, "did not say \"" + words + "\"");
  }

  public void awaitSuccess() throws IOException, InterruptedException {
    awaitSuccess(TIMEOUT);
  }

  void awaitSuccess(Duration timeout) throws IOException, InterruptedException {
    await(() -> !handle.isAlive(), "did not end within " + timeout.toSeconds() + " s", timeout);
    require(handle.exitValue() == 0, "ended with status " + handle.exitValue());
  }

  /** Ends the process as Ctrl-C does, and waits for it. */
  public void stop() throws IOException, InterruptedException {
    signal("TERM");
    awaitSuccess();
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

  /** Returns the most memory that it has had resident, in millions of bytes. */
  public double peakMegabytes() throws IOException {
    return megabytes("VmHWM:");
  }

  public double residentMegabytes() throws IOException {
    return megabytes("VmRSS:");
  }

  private double megabytes(String field) throws IOException {
    for (String line : Files.readAllLines(Path.of("/proc/" + handle.pid(), "status"))) {
      if (line.startsWith(field)) {
        return Long.parseLong(line.replaceAll("\\D", "")) * 1024 / 1e6;
      }
    }
    throw new IOException(name + " ended early");
  }

  /**
   * Returns the size of its live objects. It collects all garbage, which brings a leak to light.
   */
  public double liveHeapMegabytes() throws IOException {
    require(handle.isAlive(), "ended");
    String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
    Process histogram =
        new ProcessBuilder(jcmd, "" + handle.pid(), "GC.class_histogram")
            .redirectErrorStream(true)
            .start();
    Matcher total = HEAP.matcher(new String(histogram.getInputStream().readAllBytes(), UTF_8));
    require(total.find(), "did not tell its memory");
    return Long.parseLong(total.group(1)) / 1e6;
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
