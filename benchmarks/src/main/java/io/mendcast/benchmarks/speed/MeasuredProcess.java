package io.mendcast.benchmarks.speed;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A running {@code mendcast} command, and what Linux says that it has used. */
final class MeasuredProcess implements AutoCloseable {
  private static final Pattern PEAK = Pattern.compile("VmHWM:\\s+(\\d+) kB");
  private static final int PATIENCE_SECONDS = 30;

  /** Totals since the process began. A megabyte is a million bytes. */
  record Usage(double cpuSeconds, double peakMegabytes) {}

  private final Process process;
  private final long startNanos = System.nanoTime();
  private final CompletableFuture<Long> readyNanos = new CompletableFuture<>();
  private final Queue<String> log = new ConcurrentLinkedQueue<>();
  private final Thread logReader = new Thread(this::readLog);

  private MeasuredProcess(List<String> command) throws IOException {
    process = new ProcessBuilder(command).start();
  }

  /** Starts a command, and waits until it is ready. */
  static MeasuredProcess start(List<String> arguments) throws IOException {
    List<String> command = new ArrayList<>(arguments);
    command.add(0, Path.of(System.getProperty("mendcast.root", "."), "mendcast").toString());
    MeasuredProcess measured = new MeasuredProcess(command);
    measured.logReader.start();
    if (measured.readyNanos.completeOnTimeout(0L, PATIENCE_SECONDS, TimeUnit.SECONDS).join() == 0) {
      measured.close();
      throw new IOException(arguments.get(0) + " did not start:\n" + measured.said());
    }
    return measured;
  }

  double secondsToReady() {
    return (readyNanos.join() - startNanos) / 1e9;
  }

  InputStream output() {
    return process.getInputStream();
  }

  Usage usage() throws IOException {
    Duration cpu = process.info().totalCpuDuration().orElse(null);
    if (cpu != null) {
      Matcher peak = PEAK.matcher(Files.readString(Path.of("/proc/" + process.pid(), "status")));
      if (peak.find()) {
        return new Usage(cpu.toNanos() / 1e9, Long.parseLong(peak.group(1)) * 1024 / 1e6);
      }
    }
    throw new IOException("a process ended early:\n" + said());
  }

  /** Asks for an orderly end, as Ctrl-C does. */
  void stop() {
    // Process.destroy would close the pipes too.
    process.toHandle().destroy();
  }

  /** Waits for the end, and returns the number that the log has after some words. */
  long awaitTotal(String words) throws IOException, InterruptedException {
    logReader.join(TimeUnit.SECONDS.toMillis(PATIENCE_SECONDS));
    Matcher total = Pattern.compile(words + " (\\d+)").matcher(said());
    if (!total.find()) {
      throw new IOException("a process did not end well:\n" + said());
    }
    process.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS);
    return Long.parseLong(total.group(1));
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  private String said() {
    return String.join("\n", log);
  }

  private void readLog() {
    try (BufferedReader lines = process.errorReader(UTF_8)) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        log.add(line);
        if (line.contains("ready: ")) {
          readyNanos.complete(System.nanoTime());
        } else if (!line.contains(" INFO ")) {
          System.err.println(line);
        }
      }
    } catch (IOException closed) {
      log.add(closed.toString());
    }
    readyNanos.complete(0L);
  }
}
