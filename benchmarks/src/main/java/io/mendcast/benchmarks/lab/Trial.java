package io.mendcast.benchmarks.lab;

import io.mendcast.benchmarks.lab.Lan.Traffic;
import io.mendcast.selection.loss.LossModel;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * One run of one scheme on a LAN of its own.
 *
 * @param timeout how long any one step may take: joining, sending, or ending
 */
record Trial(
    MendcastTool tool, Path input, int receivers, LossModel loss, long seed, Duration timeout) {
  /** What a trial left on disk, and what the network saw of it. */
  record Outcome(
      List<Path> outputs,
      double dropped,
      Traffic downstream,
      Traffic source,
      Traffic repair,
      Traffic feedback,
      double seconds) {}

  /** Runs it, and leaves each process's output and log in an empty folder. */
  Outcome run(Path folder) throws IOException, InterruptedException {
    try (Lan lan = Lan.create()) {
      Host source = lan.addHost("downstream");
      lan.count(source, "source", MendcastTool.SOURCE_MATCH);
      lan.count(source, "repair", MendcastTool.REPAIR_MATCH);

      SplittableRandom seeds = new SplittableRandom(seed);
      List<Host> hosts = new ArrayList<>();
      List<LabProcess> running = new ArrayList<>();
      for (int i = 1; i <= receivers; i++) {
        Host host = lan.addHost("feedback");
        Lan.impair(host, loss.channel(seeds.nextLong()));
        String name = "receiver-" + i;
        running.add(host.start(name, tool.receiver(folder.resolve(name + ".ts")), folder));
        hosts.add(host);
      }
      for (int i = 0; i < receivers; i++) {
        Host host = hosts.get(i);
        running.get(i).await(() -> Lan.hasJoined(host), "did not join the group", timeout);
      }

      LabProcess sender = source.start("sender", tool.sender(input), folder);
      sender.await(() -> lan.counted("downstream").packets() > 0, "sent nothing", timeout);
      long startNanos = System.nanoTime();
      sender.awaitSuccess(timeout);
      double seconds = (System.nanoTime() - startNanos) / 1e9;

      double dropped = 0;
      for (int i = 0; i < receivers; i++) {
        running.get(i).awaitSuccess(timeout);
        dropped += Lan.droppedShare(hosts.get(i)) / receivers;
      }
      return new Outcome(
          running.stream().map(LabProcess::output).toList(),
          dropped,
          lan.counted("downstream"),
          lan.counted("source"),
          lan.counted("repair"),
          lan.counted("feedback"),
          seconds);
    }
  }
}
