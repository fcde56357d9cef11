package io.mendcast.benchmarks.drills;

import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.benchmarks.lab.Lan;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Drills in which the network or a process misbehaves. Each returns what it has seen. */
final class FaultDrills {
  /** Longer than the latency, so that no repair can cover it up. */
  private static final Duration FREEZE = Duration.ofSeconds(4);

  private FaultDrills() {}

  static String restart(Testbed testbed) throws IOException, InterruptedException {
    String key = testbed.keygen("group.key");
    LabProcess receiver = testbed.receive(testbed.receiverHost, Testbed.GROUP, key);
    LabProcess sender =
        testbed.send(testbed.senderHost, testbed.half(0), Testbed.GROUP, "--loop", key);
    testbed.half(0).awaitWhole(receiver);

    sender.signal("KILL");
    DrillInput second = testbed.half(1);
    testbed.send(testbed.senderHost, second, Testbed.GROUP, "--loop", key);
    second.awaitWhole(receiver);
    testbed.input.requireNothingForeign(receiver);

    receiver.signal("KILL");
    second.awaitWhole(testbed.receive(testbed.receiverHost, Testbed.GROUP, key));
    return "whole again after the sender, then the receiver, was killed and restarted";
  }

  static String freeze(Testbed testbed) throws IOException, InterruptedException {
    String key = testbed.keygen("group.key");
    LabProcess receiver = testbed.receive(testbed.receiverHost, Testbed.GROUP, key);
    LabProcess sender =
        testbed.send(testbed.senderHost, testbed.input, Testbed.GROUP, "--loop", key);
    testbed.input.awaitWhole(receiver);
    for (LabProcess frozen : List.of(receiver, sender)) {
      frozen.signal("STOP");
      Thread.sleep(FREEZE.toMillis());
      frozen.signal("CONT");
      awaitRecovery(testbed, receiver);
    }
    testbed.input.requireNothingForeign(receiver);
    return "whole again after each end was frozen for " + FREEZE.toSeconds() + " s";
  }

  static String link(Testbed testbed) throws IOException, InterruptedException {
    LabProcess receiver = testbed.receive(testbed.receiverHost, Testbed.GROUP);
    LabProcess sender = testbed.send(testbed.senderHost, testbed.input, Testbed.GROUP, "--loop");
    testbed.input.awaitWhole(receiver);
    disturbLink(testbed, testbed.receiverHost, receiver, 2, receiver);
    disturbLink(testbed, testbed.senderHost, sender, 1, receiver);
    testbed.input.requireNothingForeign(receiver);
    return "whole again after each end's link went down, changed address and was unplugged";
  }

  static String groups(Testbed testbed) throws IOException, InterruptedException {
    List<String> groups = List.of(Testbed.GROUP, "239.77.0.2:" + Testbed.PORT);
    List<DrillInput> inputs = List.of(testbed.half(0), testbed.half(1));
    List<LabProcess> receivers = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      receivers.add(testbed.receive(testbed.receiverHost, groups.get(i % 2)));
    }
    testbed.send(testbed.senderHost, inputs.get(0), groups.get(0), "--loop");
    testbed.send(testbed.senderHost, inputs.get(1), groups.get(1), "--loop");
    for (int i = 0; i < receivers.size(); i++) {
      inputs.get(i % 2).awaitWhole(receivers.get(i));
      receivers.get(i).require(inputs.get(i % 2).isLoopedBy(receivers.get(i)), "lost or mixed");
    }
    return "3 receivers on one host and port each put out their own group's stream";
  }

  static String ipv6(Testbed testbed) throws IOException, InterruptedException {
    for (String group : List.of("[ff15::77]:5000", "[ff12::77]:5000")) {
      LabProcess receiver = testbed.receive(testbed.receiverHost, group);
      testbed.send(testbed.senderHost, testbed.input, group);
      testbed.input.requireCopiedBy(receiver);
    }
    return "byte-identical on a site-local and a link-local group";
  }

  static String sourceIpv4(Testbed testbed) throws IOException, InterruptedException {
    String marks = "ip dscp 34 ip length <= 1280 ip frag-off & 0x3fff == 0";
    String address = Testbed.IPV4_PREFIX + 1;
    return sourceSpecific(
        testbed, "232.77.0.1:5000", address, marks, Testbed.MULTICAST_IPV4, "ip ttl 7");
  }

  static String sourceIpv6(Testbed testbed) throws IOException, InterruptedException {
    String marks = "ip6 dscp 34 ip6 length <= 1240 ip6 nexthdr udp";
    String address = Testbed.IPV6_PREFIX + 1;
    return sourceSpecific(
        testbed, "[ff35::8000:77]:5000", address, marks, Testbed.MULTICAST_IPV6, "ip6 hoplimit 7");
  }

  /**
   * The other sender starts first, so a receiver that heard it would stay with it. Every datagram
   * must match {@code marks}, and all {@code multicast} must match {@code ttl} too.
   */
  private static String sourceSpecific(
      Testbed testbed, String group, String address, String marks, String multicast, String ttl)
      throws IOException, InterruptedException {
    testbed.lan.count(testbed.senderHost, "marked", marks);
    testbed.lan.count(testbed.senderHost, "to_group", multicast);
    testbed.lan.count(testbed.senderHost, "limited", multicast + " " + ttl);
    testbed.send(testbed.addHost("other"), testbed.half(1), group, "--loop");
    String source = "--source=" + address;
    LabProcess receiver = testbed.receive(testbed.receiverHost, group, source);
    LabProcess sender =
        testbed.send(
            testbed.senderHost,
            testbed.input,
            group,
            source,
            "--ttl=7",
            "--dscp=34",
            "--mtu=1280",
            Testbed.GROUP_ONLY);
    testbed.input.requireCopiedBy(receiver);
    sender.awaitSuccess();
    long sent = testbed.lan.counted("source").packets();
    long marked = testbed.lan.counted("marked").packets();
    sender.require(marked == sent, "kept to DSCP and MTU in " + marked + " of " + sent);
    long toGroup = testbed.lan.counted("to_group").packets();
    long limited = testbed.lan.counted("limited").packets();
    sender.require(
        toGroup > 0 && limited == toGroup, "kept to the TTL in " + limited + " of " + toGroup);
    return "byte-identical beside another source; all %d datagrams kept to DSCP and MTU, and all %d to the group to the TTL"
        .formatted(sent, toGroup);
  }

  private static void disturbLink(
      Testbed testbed, Host host, LabProcess process, int number, LabProcess receiver)
      throws IOException, InterruptedException {
    String link = "link set " + Lan.INTERFACE;
    String address = "address add " + Testbed.IPV4_PREFIX + "%d/24 dev " + Lan.INTERFACE + "\n";

    host.ip(link + " down");
    process.awaitSaid("is down", 1);
    host.ip(link + " up");
    process.awaitSaid("is up again", 1);
    awaitRecovery(testbed, receiver);

    host.ip("address flush dev " + Lan.INTERFACE + "\n" + address.formatted(100 + number));
    process.awaitSaid(Testbed.IPV4_PREFIX + (100 + number), 1);
    awaitRecovery(testbed, receiver);

    // To its namespace, an interface that leaves is gone, with all its memberships.
    try (Host elsewhere = Host.create()) {
      host.ip(link + " netns " + elsewhere.id());
      process.awaitSaid("link fault 3", 1);
      elsewhere.ip(link + " netns " + host.id());
    }
    host.ip(address.formatted(200 + number) + link + " up");
    process.awaitSaid(Testbed.IPV4_PREFIX + (200 + number), 1);
    awaitRecovery(testbed, receiver);
    process.requireSaid("link fault", 3);
  }

  /** Waits for two stretches with no gap, since the first may date from before the fault. */
  private static void awaitRecovery(Testbed testbed, LabProcess receiver)
      throws IOException, InterruptedException {
    testbed.input.awaitWhole(receiver);
    testbed.input.awaitWhole(receiver);
  }
}
