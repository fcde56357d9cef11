package io.mendcast.benchmarks.lab;

import io.mendcast.benchmarks.lab.Lan.Traffic;
import io.mendcast.selection.loss.LossModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;

/**
 * One run of one tool on a LAN of its own.
 *
 * @param timeout how long any one step may take: joining, sending, or ending
 */
record Trial(Tool tool, Path input, int receivers, LossModel loss, long seed, Duration timeout) {
  private static final long POLL_MILLIS = 100;

  /** What a trial left on disk, and what the network saw of it. */
  record Outcome(
      List<Path> outputs,
      double dropped,
      Traffic downstream,
      Traffic source,
      Traffic repair,
      Traffic feedback,
      double seconds) {}

  private record Running(Process process, Path log) {
    static Running start(Host host, List<String> command, Path log) throws IOException {
      return new Running(host.start(command, log), log);
    }

    IOException failure(String what) throws IOException {
      List<String> lines = Files.readAllLines(log);
      String last = lines.isEmpty() ? "nothing" : lines.get(lines.size() - 1);
      String name = log.getFileName().toString().replace(".log", "");
      return new IOException(name + " " + what + "; it last said: " + last);
    }
  }

  /** Runs it, and leaves each process's output and log in an empty folder. */
  Outcome run(Path folder) throws IOException, InterruptedException {
    try (Lan lan = Lan.create()) {
      Host source = lan.addHost("downstream");
      lan.count(source, "source", tool.sourceMatch());
      lan.count(source, "repair", tool.repairMatch());

      SplittableRandom seeds = new SplittableRandom(seed);
      List<Host> hosts = new ArrayList<>();
      List<Path> outputs = new ArrayList<>();
      List<Running> running = new ArrayList<>();
      for (int i = 1; i <= receivers; i++) {
        Host host = lan.addHost("feedback");
        Lan.impair(host, loss.channel(seeds.nextLong()));
        Path output = folder.resolve("receiver-" + i + ".ts");
        Path log = folder.resolve("receiver-" + i + ".log");
        running.add(Running.start(host, tool.receiver(output), log));
        hosts.add(host);
        outputs.add(output);
      }
      for (int i = 0; i < receivers; i++) {
        awaitJoin(hosts.get(i), running.get(i));
      }

      Running sender = Running.start(source, tool.sender(input), folder.resolve("sender.log"));
      awaitFirstDatagram(lan, sender);
      long startNanos = System.nanoTime();
      awaitEnd(sender);
      double seconds = (System.nanoTime() - startNanos) / 1e9;

      double dropped = 0;
      for (int i = 0; i < receivers; i++) {
        awaitEnd(running.get(i));
        dropped += Lan.droppedShare(hosts.get(i)) / receivers;
      }
      return new Outcome(
          outputs,
          dropped,
          lan.counted("downstream"),
          lan.counted("source"),
          lan.counted("repair"),
          lan.counted("feedback"),
          seconds);
    }
  }

  private interface Condition {
    boolean holds() throws IOException;
  }

  private void awaitJoin(Host host, Running receiver) throws IOException, InterruptedException {
    await(() -> Lan.hasJoined(host), receiver, "did not join the group");
  }

  private void awaitFirstDatagram(Lan lan, Running sender)
      throws IOException, InterruptedException {
    await(() -> lan.counted("downstream").packets() > 0, sender, "sent nothing");
  }

  private void await(Condition condition, Running running, String otherwise)
      throws IOException, InterruptedException {
    long deadlineNanos = System.nanoTime() + timeout.toNanos();
    boolean ended = false;
    while (!condition.holds()) {
      if (ended || System.nanoTime() - deadlineNanos > 0) {
        throw running.failure(otherwise);
      }
      ended = running.process().waitFor(POLL_MILLIS, TimeUnit.MILLISECONDS);
    }
  }

  private void awaitEnd(Running running) throws IOException, InterruptedException {
    if (!running.process().waitFor(timeout.toMillis(), TimeUnit.MILLISECONDS)) {
      throw running.failure("did not end within --timeout, " + timeout.toSeconds() + " s");
    }
    if (running.process().exitValue() != 0) {
      throw running.failure("ended with status " + running.process().exitValue());
    }
  }
}
