package io.mendcast.benchmarks.drills;

import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.benchmarks.lab.Lan;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Drills on hosts whose network comes late, or is unusual. Each returns what it has seen. */
final class HostDrills {
  private static final String WAITING = "waiting for the network";
  private static final String READY = "ready: ";
  private static final String ON_LAN = "--interface=" + Lan.INTERFACE;
  private static final String SENDER_ADDRESS = Testbed.IPV4_PREFIX + 1;

  private HostDrills() {}

  static String noCarrier(Testbed testbed) throws IOException, InterruptedException {
    testbed.lan.setCarrier(testbed.senderHost, false);
    testbed.lan.setCarrier(testbed.receiverHost, false);
    LabProcess receiver = testbed.startReceiver(testbed.receiverHost, Testbed.GROUP, ON_LAN);
    LabProcess stopped = testbed.startReceiver(testbed.receiverHost, Testbed.GROUP, ON_LAN);
    LabProcess sender =
        testbed.startSender(testbed.senderHost, testbed.input, Testbed.GROUP, ON_LAN);
    awaitAll(WAITING, receiver, stopped, sender);
    stopped.stop();

    testbed.lan.setCarrier(testbed.receiverHost, true);
    receiver.awaitSaid(READY, 1);
    testbed.lan.setCarrier(testbed.senderHost, true);
    requireCopyAfterOneWait(testbed, sender, receiver);
    return "byte-identical after both ends waited for a carrier; one that waited ended on SIGTERM";
  }

  /** With no address of either IP version, Java does not list the interface at all. */
  static String noAddress(Testbed testbed) throws IOException, InterruptedException {
    testbed.senderHost.ip("address flush dev " + Lan.INTERFACE);
    testbed.receiverHost.ip("address flush dev " + Lan.INTERFACE);
    LabProcess receiver = testbed.startReceiver(testbed.receiverHost, Testbed.GROUP, ON_LAN);
    LabProcess sender =
        testbed.startSender(
            testbed.senderHost, testbed.input, Testbed.GROUP, "--interface=" + SENDER_ADDRESS);
    awaitAll(WAITING, receiver, sender);

    addAddress(testbed.receiverHost, Testbed.IPV4_PREFIX + "2/24");
    receiver.awaitSaid(READY, 1);
    addAddress(testbed.senderHost, SENDER_ADDRESS + "/24");
    requireCopyAfterOneWait(testbed, sender, receiver);
    return "byte-identical after both ends waited for an address";
  }

  static String lateName(Testbed testbed) throws IOException, InterruptedException {
    Path hosts = Files.createFile(testbed.file("hosts"));
    testbed.setJavaOptions("-Djdk.net.hosts.file=" + hosts);
    String listen = testbed.nextProxyAddress();
    String port = ":" + Testbed.PORT;
    LabProcess proxy = testbed.startProxy("--listen=" + port, "--upstream=sender.test" + port);
    LabProcess receiver =
        testbed.startReceiver(
            testbed.receiverHost, Testbed.GROUP, ON_LAN, "--feedback=proxy.test" + port);
    LabProcess sender =
        testbed.startSender(
            testbed.senderHost, testbed.input, Testbed.GROUP, ON_LAN, "--listen=own.test" + port);
    awaitAll(WAITING, proxy, receiver, sender);

    String names =
        "%s proxy.test\n%s sender.test".formatted(listen.replace(port, ""), SENDER_ADDRESS);
    Files.writeString(hosts, names);
    awaitAll(READY, proxy, receiver);
    Files.writeString(hosts, names + " own.test");
    requireCopyAfterOneWait(testbed, sender, receiver);
    proxy.requireSaid(WAITING, 1);
    return "byte-identical after sender, receiver and proxy each waited for a name";
  }

  /** The far receiver also puts the stream out to another group, which must move with it. */
  static String fromLoopback(Testbed testbed) throws IOException, InterruptedException {
    String link = "link set " + Lan.INTERFACE;
    testbed.senderHost.ip(link + " down");
    testbed.receiverHost.ip(link + " down");
    testbed.lan.count(testbed.receiverHost, "output", "ip daddr 239.77.0.2");
    LabProcess near = testbed.startReceiver(testbed.senderHost, Testbed.GROUP);
    LabProcess far =
        testbed.startReceiver(
            testbed.receiverHost, Testbed.GROUP, "--output=udp://239.77.0.2:6000");
    awaitAll(READY, near, far);
    LabProcess sender =
        testbed.startSender(testbed.senderHost, testbed.input, Testbed.GROUP, "--loop");
    awaitAll("reaches no other host", near, far, sender);
    testbed.input.awaitWhole(near);

    testbed.senderHost.ip(link + " up");
    testbed.receiverHost.ip(link + " up");
    awaitAll("moved from lo", near, far, sender);
    testbed.input.awaitWhole(far);
    testbed.input.awaitWhole(far);
    testbed.input.awaitWhole(near);
    near.require(testbed.input.isLoopedBy(near), "lost packets in the move");
    far.require(testbed.lan.counted("output").packets() > 0, "did not move its multicast output");
    far.require(
        testbed.lan.counted("feedback").packets() > testbed.lan.counted("output").packets(),
        "did not move its reports");
    return "byte-identical on the sender's host across the move, and whole on another after it";
  }

  /** Each end has a tunnel that takes all traffic and leads nowhere, and a network for Docker. */
  static String vpn(Testbed testbed) throws IOException, InterruptedException {
    for (Host host : List.of(testbed.senderHost, testbed.receiverHost)) {
      host.ip(
          """
          link add tap0 type veth peer name docker0
          link set tap0 up
          link set docker0 up
          address add 10.8.0.5/24 dev tap0
          address add 172.17.0.1/16 dev docker0
          route add 0.0.0.0/1 dev tap0
          route add 128.0.0.0/1 dev tap0
          """);
    }
    LabProcess receiver = testbed.startReceiver(testbed.receiverHost, Testbed.GROUP).awaitReady();
    LabProcess sender =
        testbed.startSender(
            testbed.senderHost, testbed.input, Testbed.GROUP, "--repair-budget=50%");
    awaitAll("leads into the VPN tap0", receiver, sender);
    testbed.input.requireCopiedBy(receiver);
    return "byte-identical on the real network, beside a VPN that routes everything";
  }

  static String addressesIpv4(Testbed testbed) throws IOException, InterruptedException {
    addAddress(testbed.senderHost, Testbed.IPV4_PREFIX + "101/24");
    addAddress(testbed.senderHost, Testbed.IPV4_PREFIX + "102/24");
    testbed.senderHost.ip("link set " + Lan.INTERFACE + " mtu 1280");
    String whole = " ip frag-off & 0x3fff == 0";
    sendFrom(testbed, Testbed.GROUP, Lan.INTERFACE, "ip saddr " + SENDER_ADDRESS + whole);
    String second = Testbed.IPV4_PREFIX + 101;
    // The socket stays open on all addresses, so the system chooses the one for unicast.
    testbed.lan.count(testbed.senderHost, "to_group", Testbed.MULTICAST_IPV4);
    testbed.lan.count(testbed.senderHost, "named", Testbed.MULTICAST_IPV4 + " ip saddr " + second);
    LabProcess sender = sendFrom(testbed, Testbed.GROUP, second, whole);
    long toGroup = testbed.lan.counted("to_group").packets();
    long named = testbed.lan.counted("named").packets();
    sender.require(
        toGroup > 0 && named == toGroup,
        "sent " + named + " of " + toGroup + " to the group from " + second);
    return "byte-identical and unfragmented, from the primary address and from a named one";
  }

  static String addressesIpv6(Testbed testbed) throws IOException, InterruptedException {
    String named = Testbed.IPV6_PREFIX + 101;
    addAddress(testbed.senderHost, named + "/64 nodad");
    addAddress(testbed.senderHost, Testbed.IPV6_PREFIX + "102/64 nodad");
    testbed.senderHost.ip("link set " + Lan.INTERFACE + " mtu 1280");
    sendFrom(testbed, "[ff15::77]:5000", named, "ip6 saddr " + named + " ip6 nexthdr udp");
    return "byte-identical and unfragmented, from the named address";
  }

  /**
   * Sends the input once, and fails unless each of its datagrams matches an nftables expression.
   */
  private static LabProcess sendFrom(Testbed testbed, String group, String via, String match)
      throws IOException, InterruptedException {
    String counter = "via" + via.replaceAll("\\W", "_");
    testbed.lan.count(testbed.senderHost, counter, match);
    long before = testbed.lan.counted("source").packets();
    LabProcess receiver = testbed.receive(testbed.receiverHost, group);
    LabProcess sender =
        testbed.startSender(
            testbed.senderHost, testbed.input, group, "--interface=" + via, Testbed.GROUP_ONLY);
    testbed.input.requireCopiedBy(receiver);
    sender.awaitSuccess();
    sender.requireSaid("has an MTU of 1280", 1);
    long sent = testbed.lan.counted("source").packets() - before;
    long matched = testbed.lan.counted(counter).packets();
    sender.require(matched == sent, "kept to " + match + " in " + matched + " of " + sent);
    return sender;
  }

  private static void requireCopyAfterOneWait(
      Testbed testbed, LabProcess sender, LabProcess receiver)
      throws IOException, InterruptedException {
    testbed.input.requireCopiedBy(receiver);
    sender.awaitSuccess();
    for (LabProcess process : List.of(sender, receiver)) {
      process.requireSaid(WAITING, 1);
    }
  }

  private static void awaitAll(String words, LabProcess... processes)
      throws IOException, InterruptedException {
    for (LabProcess process : processes) {
      process.awaitSaid(words, 1);
    }
  }

  private static void addAddress(Host host, String address) throws IOException {
    host.ip("address add " + address + " dev " + Lan.INTERFACE);
  }
}
