package io.mendcast.benchmarks.drills;

import io.mendcast.benchmarks.lab.LabProcess;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Drills with junk, recordings and keys. Each returns what it has seen. */
final class SecurityDrills {
  /** Over ten times the datagrams of the demo clip with its repair. */
  private static final int JUNK_PER_SECOND = 2500;

  private static final int LEAST_JUNK_RATIO = 10;

  private SecurityDrills() {}

  static String junk(Testbed testbed) throws IOException, InterruptedException {
    return underJunk(testbed, List.of());
  }

  static String junkSealed(Testbed testbed) throws IOException, InterruptedException {
    return underJunk(testbed, List.of(testbed.keygen("group.key")));
  }

  static String replay(Testbed testbed) throws IOException, InterruptedException {
    String key = testbed.keygen("group.key");
    LabProcess junk = JunkSender.start(testbed, JUNK_PER_SECOND, true);
    LabProcess earlier =
        testbed.send(testbed.senderHost, testbed.half(0), Testbed.GROUP, "--loop", key);
    junk.awaitSaid("recorded", 1);
    earlier.signal("KILL");

    DrillInput live = testbed.half(1);
    testbed.send(testbed.senderHost, live, Testbed.GROUP, "--loop", key);
    // A receiver cannot tell a recording from the live stream until it is 2 s old.
    Thread.sleep(3000);
    LabProcess receiver = testbed.receive(testbed.receiverHost, Testbed.GROUP, key);
    live.awaitWhole(receiver);
    live.requireNothingForeign(receiver);
    receiver.requireSaid("older than the live sender's", 1);
    return "a receiver that started under a replay put out only the live stream";
  }

  static String keys(Testbed testbed) throws IOException, InterruptedException {
    String key = testbed.keygen("group.key");
    String relay = testbed.nextProxyAddress();
    LabProcess proxy = testbed.proxy("--listen=" + relay, "--upstream=" + Testbed.REPORTS, key);
    LabProcess receiver =
        testbed.receive(testbed.receiverHost, Testbed.GROUP, "--feedback=" + relay, key);
    LabProcess wrong =
        testbed.receive(testbed.receiverHost, Testbed.GROUP, testbed.keygen("other.key"));
    LabProcess keyless = testbed.receive(testbed.receiverHost, Testbed.GROUP);
    LabProcess sender =
        testbed.send(
            testbed.senderHost,
            testbed.input,
            Testbed.GROUP,
            "--loop",
            "--listen=" + Testbed.REPORTS,
            key);
    proxy.awaitSaid("reporting to", 1);
    for (int step = 1; step <= 3; step++) {
      testbed.keygen("group.key", "--rotate");
      for (LabProcess process : List.of(sender, proxy, receiver)) {
        process.awaitSaid("has changed", step);
      }
    }
    testbed.input.awaitWhole(receiver);
    testbed.input.awaitWhole(receiver);
    receiver.require(testbed.input.isLoopedBy(receiver), "left a gap");
    proxy.requireSaid("ignoring", 0);
    wrong.requireSaid("sealed with another key", 1);
    keyless.requireSaid("give --key-file", 1);
    for (LabProcess outsider : List.of(wrong, keyless)) {
      outsider.require(outsider.outputBytes() == 0, "put something out");
    }
    return "byte-identical through a rotation; a wrong key and none: one warning, no output";
  }

  private static String underJunk(Testbed testbed, List<String> key)
      throws IOException, InterruptedException {
    JunkSender.start(testbed, JUNK_PER_SECOND, !key.isEmpty());
    LabProcess receiver =
        testbed.receive(testbed.receiverHost, Testbed.GROUP, key.toArray(String[]::new));
    List<String> options = new ArrayList<>(key);
    options.add("--listen=" + Testbed.REPORTS);
    LabProcess sender =
        testbed.send(
            testbed.senderHost, testbed.input, Testbed.GROUP, options.toArray(String[]::new));
    // The ratio is taken until the first output, since the sender is nearly silent at its end.
    long junkBefore = testbed.lan.counted("grouped").packets();
    long streamBefore = testbed.lan.counted("source").packets();
    receiver.await(() -> receiver.outputBytes() > 0, "put nothing out");
    double ratio =
        (double) (testbed.lan.counted("grouped").packets() - junkBefore)
            / (testbed.lan.counted("source").packets() - streamBefore);
    sender.awaitSuccess();
    testbed.input.requireCopiedBy(receiver);
    sender.require(ratio >= LEAST_JUNK_RATIO, "met only %.1f times its rate".formatted(ratio));
    return "byte-identical under %.0f times the stream's datagrams in junk, at each end"
        .formatted(ratio);
  }
}
