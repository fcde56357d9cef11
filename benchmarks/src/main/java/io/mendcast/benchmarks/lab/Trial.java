package io.mendcast.benchmarks.lab;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.mendcast.benchmarks.lab.Lan.Traffic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;

/**
 * One run of one scheme on a LAN of its own.
 *
 * @param timeout how long any one step may take: joining, sending, or ending
 */
record Trial(
    MendcastTool tool, String scheme, Input input, Audience audience, long seed, Duration timeout) {
  /** A receiver that has not ended so long after the sender has missed the end, and is stopped. */
  private static final Duration END_WAIT = Duration.ofSeconds(10);

  /** A sender's stream has begun so long after it is ready. Airtime counts from then, or later. */
  private static final Duration FIRST_LOOK = Duration.ofMillis(500);

  /** The sender is asked for its latency so long before the file ends, while it still runs. */
  private static final Duration LAST_LOOK = Duration.ofMillis(500);

  /** The file to send, how long it plays, and from when on it is judged. */
  record Input(Path file, Duration length, Duration judgedFrom) {}

  /**
   * What a trial left on disk, and what the network saw of it.
   *
   * @param viewers if the sender encodes: one for each receiver, and last the witness
   * @param seconds from when the sender was ready to its end
   */
  record Outcome(
      List<Path> outputs,
      List<Viewer> viewers,
      Span judged,
      double dropped,
      Traffic downstream,
      Traffic source,
      Traffic repair,
      Traffic feedback,
      double seconds) {}

  /**
   * The judged time, as {@code nanoTime}.
   *
   * @param airtime the share of it in which an access point's channel was busy
   * @param latencySeconds what a sender that encodes gave as its latency at the end of it
   */
  record Span(
      long fromNanos, long toNanos, OptionalDouble airtime, OptionalDouble latencySeconds) {}

  /** Runs it, and leaves each process's output and log in an empty folder. */
  Outcome run(Toolchain toolchain, Path folder) throws IOException, InterruptedException {
    try (Lan lan = Lan.create()) {
      Host source = lan.addHost("downstream");
      lan.count(source, "source", MendcastTool.SOURCE_MATCH);
      lan.count(source, "repair", MendcastTool.REPAIR_MATCH);
      List<Host> lossy = audience.addTo(lan, seed, toolchain, folder);
      List<Host> hosts = new ArrayList<>(lossy);
      if (tool.encodes()) {
        // What an encoder makes is in no file. A witness on the wire, who loses nothing, has it.
        hosts.add(lan.addHost("witness"));
      }

      List<LabProcess> running = new ArrayList<>();
      List<Viewer> viewers = new ArrayList<>();
      for (int i = 0; i < hosts.size(); i++) {
        String name = i < lossy.size() ? "receiver-" + (i + 1) : "witness";
        Path output = tool.encodes() ? Viewer.makePipe(folder, name) : folder.resolve(name + ".ts");
        running.add(hosts.get(i).start(name, tool.receiver(i, output), folder));
        if (tool.encodes()) {
          viewers.add(new Viewer(running.get(i), output));
        }
      }
      for (int i = 0; i < hosts.size(); i++) {
        Host host = hosts.get(i);
        running.get(i).await(() -> tool.isListening(host), "did not join the group", timeout);
      }

      LabProcess sender = source.start("sender", tool.sender(input.file(), scheme), folder);
      // To read a counter starts a process, which would take time from the stream's first repairs.
      sender.await(() -> sender.timesSaid("ready: ") > 0, "sent nothing", timeout);
      long startNanos = System.nanoTime();
      Span judged = follow(lan, source, sender, startNanos);
      sender.awaitSuccess(timeout);
      double seconds = (System.nanoTime() - startNanos) / 1e9;
      end(running);

      double dropped = 0;
      for (Host host : lossy) {
        dropped += Lan.droppedShare(host) / lossy.size();
      }
      return new Outcome(
          running.stream().limit(lossy.size()).map(LabProcess::output).toList(),
          viewers,
          judged,
          dropped,
          lan.counted("downstream"),
          lan.counted("source"),
          lan.counted("repair"),
          lan.counted("feedback"),
          seconds);
    }
  }

  /** Waits through the judged time, and takes the figures that belong to it. */
  private Span follow(Lan lan, Host source, LabProcess sender, long startNanos)
      throws IOException, InterruptedException {
    long fromNanos = startNanos + input.judgedFrom().toNanos();
    long firstLookNanos = awaitTime(sender, Math.max(fromNanos, startNanos + FIRST_LOOK.toNanos()));
    double busyBefore = lan.airSeconds().orElse(0);
    long toNanos = awaitTime(sender, startNanos + input.length().minus(LAST_LOOK).toNanos());
    OptionalDouble airtime =
        lan.airSeconds().stream()
            .map(busy -> (busy - busyBefore) * 1e9 / (double) (toNanos - firstLookNanos))
            .findAny();
    OptionalDouble latency =
        tool.encodes() ? OptionalDouble.of(latencySeconds(source)) : OptionalDouble.empty();
    return new Span(fromNanos, toNanos, airtime, latency);
  }

  /** Waits until a time, or the sender's end, and returns the time. */
  private long awaitTime(LabProcess sender, long nanos) throws InterruptedException {
    sender.handle().waitFor(Math.min(nanos - System.nanoTime(), timeout.toNanos()), NANOSECONDS);
    return System.nanoTime();
  }

  private static double latencySeconds(Host source) throws IOException {
    String url = "http://" + MendcastTool.STATUS + "/status.json";
    String status = source.run("", "curl", "-sS", "--noproxy", "*", "--max-time", "10", url);
    return new ObjectMapper()
        .readTree(status)
        .at("/channels/0/latency_seconds")
        .asDouble(Double.NaN);
  }

  private static void end(List<LabProcess> receivers) throws IOException, InterruptedException {
    long deadlineNanos = System.nanoTime() + END_WAIT.toNanos();
    for (LabProcess receiver : receivers) {
      if (!receiver.handle().waitFor(deadlineNanos - System.nanoTime(), NANOSECONDS)) {
        receiver.handle().destroy();
      }
      receiver.awaitSuccess();
      if (!Files.exists(receiver.output())) {
        Files.createFile(receiver.output());
      }
    }
  }
}
