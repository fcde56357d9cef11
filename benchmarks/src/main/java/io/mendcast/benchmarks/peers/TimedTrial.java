package io.mendcast.benchmarks.peers;

import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.benchmarks.lab.Lan;
import io.mendcast.benchmarks.lab.Lan.Traffic;
import io.mendcast.benchmarks.lab.Toolchain;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Phaser;
import java.util.stream.Stream;

/**
 * One run of one tool on a LAN of its own. The program {@code benchmarks/native/probe.cc} feeds the
 * sender at a constant rate, and records when each receiver puts out each datagram.
 */
record TimedTrial(ConfiguredPeer tool, Case conditions, int seed, Feed feed) {
  static final String PROBE = "probe";

  /** What the probe recorded, and what the network saw. */
  record Outcome(
      List<Path> recordings,
      Traffic downstream,
      Traffic feedback,
      double airSeconds,
      double cpuSeconds,
      double receiverMegabytes,
      double lagMillis) {}

  String name() {
    return conditions.name() + " " + tool.name() + " seed " + seed;
  }

  Map<String, String> settings() {
    return tool.settings(conditions, feed);
  }

  /**
   * Runs it, and leaves logs and recordings in an empty folder.
   *
   * @param batch a barrier that the trials of a batch pass together, so that none starts or stops
   *     its processes while another is measured
   */
  Outcome run(Toolchain toolchain, Path folder, Phaser batch)
      throws IOException, InterruptedException {
    Peer.Commands commands = tool.peer().commands(conditions, settings(), toolchain);
    Path stream = Files.write(folder.resolve("feed.ts"), feed.bytes());
    try (Lan lan = Lan.create()) {
      Host source = lan.addHost("downstream");
      if (conditions.capped()) {
        Lan.cap(
            source, feed.bitsPerSecond() * conditions.linkShare(), conditions.latencyMillis() / 2);
      }
      LabProcess sender = source.start("sender", commands.sender(), folder);
      List<String> probe = new ArrayList<>(List.of(toolchain.program(PROBE), stream.toString()));
      probe.addAll(List.of("" + feed.intervalNanos(), "" + Peer.FEED_PORT, "" + Peer.OUTPUT_PORT));
      probe.add("" + source.id());

      List<Host> hosts = conditions.audience().addTo(lan, seed, toolchain, folder);
      List<LabProcess> receivers = new ArrayList<>();
      for (int i = 1; i <= conditions.receivers(); i++) {
        Host host = hosts.get(i - 1);
        LabProcess receiver = host.start("receiver-" + i, commands.receiver(), folder);
        probe.addAll(List.of("" + host.id(), receiver.output().toString()));
        receivers.add(receiver);
      }
      sender.await(
          () -> source.udpPorts().contains(Peer.FEED_PORT), "did not listen for the stream");
      for (int i = 0; i < hosts.size(); i++) {
        Host host = hosts.get(i);
        receivers.get(i).await(() -> Lan.hasJoined(host), "did not join the group");
      }

      batch.arriveAndAwaitAdvance();
      double airBefore = lan.airSeconds().orElse(0);
      double cpuBefore = cpuSeconds(sender, receivers);
      LabProcess feeder = source.start(PROBE, probe, folder);
      feeder.require(feeder.handle().waitFor() == 0, "failed");
      Outcome outcome =
          new Outcome(
              receivers.stream().map(LabProcess::output).toList(),
              lan.counted("downstream"),
              lan.counted("feedback"),
              lan.airSeconds().orElse(0) - airBefore,
              cpuSeconds(sender, receivers) - cpuBefore,
              peakMegabytes(receivers),
              Double.parseDouble(Files.readString(feeder.log())));
      batch.arriveAndAwaitAdvance();
      sender.require(sender.handle().isAlive(), "ended early");
      for (LabProcess receiver : receivers) {
        receiver.require(receiver.handle().isAlive(), "ended early");
      }
      return outcome;
    }
  }

  private static double peakMegabytes(List<LabProcess> processes) throws IOException {
    double most = 0;
    for (LabProcess process : processes) {
      most = Math.max(most, process.peakMegabytes());
    }
    return most;
  }

  private static double cpuSeconds(LabProcess sender, List<LabProcess> receivers) {
    return Stream.concat(Stream.of(sender), receivers.stream())
        .flatMap(process -> process.handle().info().totalCpuDuration().stream())
        .mapToDouble(time -> time.toMillis() / 1e3)
        .sum();
  }
}
