package io.mendcast.lab;

import io.mendcast.lab.Lan.Traffic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.Phaser;
import java.util.stream.Stream;

/** One run of one entrant on a LAN of its own, with a timed feed and a tap on each receiver. */
record TimedTrial(Entrant entrant, Case conditions, int seed, Feed feed) {
  static final String PROBE = "probe";

  /** What the taps recorded, and what the network saw. */
  record Outcome(
      List<Path> recordings,
      Traffic downstream,
      Traffic feedback,
      double cpuSeconds,
      double lagMillis) {}

  String name() {
    return conditions.name() + " " + entrant.name() + " seed " + seed;
  }

  Map<String, String> settings() {
    return entrant.settings(conditions, feed);
  }

  /**
   * Runs it, and leaves logs and recordings in an empty folder.
   *
   * @param heat holds the feed back until all trials beside it are ready too, and the clearing up
   *     until all have ended
   */
  Outcome run(Workshop workshop, Path folder, Phaser heat)
      throws IOException, InterruptedException {
    Peer.Commands commands = entrant.peer().commands(conditions, settings(), workshop);
    Path stream = Files.write(folder.resolve("feed.ts"), feed.bytes());
    try (Lan lan = Lan.create()) {
      Host source = lan.addHost("downstream");
      if (conditions.capped()) {
        Lan.cap(
            source, feed.bitsPerSecond() * conditions.linkShare(), conditions.latencyMillis() / 2);
      }
      Node sender = start(source, "sender", commands.sender(), folder);
      List<String> probe = new ArrayList<>(List.of(workshop.program(PROBE), stream.toString()));
      probe.addAll(List.of("" + feed.intervalNanos(), "" + Peer.FEED_PORT, "" + Peer.TAP_PORT));
      probe.add("" + source.id());

      SplittableRandom seeds = new SplittableRandom(seed);
      List<Host> hosts = new ArrayList<>();
      List<Node> receivers = new ArrayList<>();
      for (int i = 1; i <= conditions.receivers(); i++) {
        Host host = lan.addHost("feedback");
        Lan.impair(host, conditions.loss().channel(seeds.nextLong()));
        Node receiver = start(host, "receiver-" + i, commands.receiver(), folder);
        probe.addAll(List.of("" + host.id(), receiver.output().toString()));
        hosts.add(host);
        receivers.add(receiver);
      }
      sender.await(() -> source.listensOn(Peer.FEED_PORT), "did not listen for the stream");
      for (int i = 0; i < hosts.size(); i++) {
        Host host = hosts.get(i);
        receivers.get(i).await(() -> Lan.hasJoined(host), "did not join the group");
      }

      heat.arriveAndAwaitAdvance();
      double cpuBefore = cpuSeconds(sender, receivers);
      Node feeder = start(source, PROBE, probe, folder);
      feeder.require(feeder.process().waitFor() == 0, "failed");
      Outcome outcome =
          new Outcome(
              receivers.stream().map(Node::output).toList(),
              lan.counted("downstream"),
              lan.counted("feedback"),
              cpuSeconds(sender, receivers) - cpuBefore,
              Double.parseDouble(Files.readString(feeder.log())));
      heat.arriveAndAwaitAdvance();
      sender.require(sender.process().isAlive(), "ended early");
      for (Node receiver : receivers) {
        receiver.require(receiver.process().isAlive(), "ended early");
      }
      return outcome;
    }
  }

  private static double cpuSeconds(Node sender, List<Node> receivers) {
    return Stream.concat(Stream.of(sender), receivers.stream())
        .flatMap(node -> node.process().info().totalCpuDuration().stream())
        .mapToDouble(time -> time.toMillis() / 1e3)
        .sum();
  }

  private static Node start(Host host, String name, List<String> command, Path folder)
      throws IOException {
    Path log = folder.resolve(name + ".log");
    return new Node(name, host.start(command, log), log, folder.resolve(name + ".tap"));
  }
}
