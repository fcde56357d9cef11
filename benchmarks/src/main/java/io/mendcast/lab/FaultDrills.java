package io.mendcast.lab;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Drills in which the network or a process misbehaves. Each returns what it has seen. */
final class FaultDrills {
  /** Longer than the latency, so that no repair can cover it up. */
  private static final Duration FREEZE = Duration.ofSeconds(4);

  private FaultDrills() {}

  static String restart(Site site) throws IOException, InterruptedException {
    String key = site.keygen("group.key");
    Node receiver = site.receive(site.sink, Site.GROUP, key);
    Node sender = site.send(site.source, site.half(0), Site.GROUP, "--loop", key);
    site.half(0).awaitWhole(receiver);

    sender.signal("KILL");
    Tape second = site.half(1);
    site.send(site.source, second, Site.GROUP, "--loop", key);
    second.awaitWhole(receiver);
    site.tape.requireNothingForeign(receiver);

    receiver.signal("KILL");
    second.awaitWhole(site.receive(site.sink, Site.GROUP, key));
    return "whole again after the sender, then the receiver, was killed and restarted";
  }

  static String freeze(Site site) throws IOException, InterruptedException {
    String key = site.keygen("group.key");
    Node receiver = site.receive(site.sink, Site.GROUP, key);
    Node sender = site.send(site.source, site.tape, Site.GROUP, "--loop", key);
    site.tape.awaitWhole(receiver);
    for (Node frozen : List.of(receiver, sender)) {
      frozen.signal("STOP");
      Thread.sleep(FREEZE.toMillis());
      frozen.signal("CONT");
      awaitRecovery(site, receiver);
    }
    site.tape.requireNothingForeign(receiver);
    return "whole again after each end was frozen for " + FREEZE.toSeconds() + " s";
  }

  static String link(Site site) throws IOException, InterruptedException {
    Node receiver = site.receive(site.sink, Site.GROUP);
    Node sender = site.send(site.source, site.tape, Site.GROUP, "--loop");
    site.tape.awaitWhole(receiver);
    upsetLink(site, site.sink, receiver, 2, receiver);
    upsetLink(site, site.source, sender, 1, receiver);
    site.tape.requireNothingForeign(receiver);
    return "whole again after each end's link went down, changed address and was unplugged";
  }

  static String groups(Site site) throws IOException, InterruptedException {
    List<String> groups = List.of(Site.GROUP, "239.77.0.2:" + Site.PORT);
    List<Tape> tapes = List.of(site.half(0), site.half(1));
    List<Node> receivers = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      receivers.add(site.receive(site.sink, groups.get(i % 2)));
    }
    site.send(site.source, tapes.get(0), groups.get(0), "--loop");
    site.send(site.source, tapes.get(1), groups.get(1), "--loop");
    for (int i = 0; i < receivers.size(); i++) {
      tapes.get(i % 2).awaitWhole(receivers.get(i));
      receivers.get(i).require(tapes.get(i % 2).isLoopedBy(receivers.get(i)), "lost or mixed");
    }
    return "3 receivers on one host and port each put out their own group's stream";
  }

  static String ipv6(Site site) throws IOException, InterruptedException {
    for (String group : List.of("[ff15::77]:5000", "[ff12::77]:5000")) {
      Node receiver = site.receive(site.sink, group);
      site.send(site.source, site.tape, group);
      site.tape.requireCopiedBy(receiver);
    }
    return "byte-identical on a site-local and a link-local group";
  }

  static String sourceIpv4(Site site) throws IOException, InterruptedException {
    String marks = "ip ttl 7 ip dscp 34 ip length <= 1280 ip frag-off & 0x3fff == 0";
    return sourceSpecific(site, "232.77.0.1:5000", Site.IPV4_PREFIX + 1, marks);
  }

  static String sourceIpv6(Site site) throws IOException, InterruptedException {
    String marks = "ip6 hoplimit 7 ip6 dscp 34 ip6 length <= 1240 ip6 nexthdr udp";
    return sourceSpecific(site, "[ff35::8000:77]:5000", Site.IPV6_PREFIX + 1, marks);
  }

  /** The other sender starts first, so a receiver that heard it would stay with it. */
  private static String sourceSpecific(Site site, String group, String address, String marks)
      throws IOException, InterruptedException {
    site.lan.count(site.source, "marked", marks);
    site.send(site.addHost("other"), site.half(1), group, "--loop");
    String source = "--source=" + address;
    Node receiver = site.receive(site.sink, group, source);
    Node sender =
        site.send(site.source, site.tape, group, source, "--ttl=7", "--dscp=34", "--mtu=1280");
    site.tape.requireCopiedBy(receiver);
    sender.awaitSuccess();
    long sent = site.lan.counted("source").packets();
    long marked = site.lan.counted("marked").packets();
    sender.require(marked == sent, "kept to TTL, DSCP and MTU in " + marked + " of " + sent);
    return "byte-identical beside another source; all %d datagrams kept to TTL, DSCP and MTU"
        .formatted(sent);
  }

  private static void upsetLink(Site site, Host host, Node node, int number, Node receiver)
      throws IOException, InterruptedException {
    String link = "link set " + Lan.INTERFACE;
    String address = "address add " + Site.IPV4_PREFIX + "%d/24 dev " + Lan.INTERFACE + "\n";

    host.ip(link + " down");
    node.awaitSaid("is down", 1);
    host.ip(link + " up");
    node.awaitSaid("is up again", 1);
    awaitRecovery(site, receiver);

    host.ip("address flush dev " + Lan.INTERFACE + "\n" + address.formatted(100 + number));
    node.awaitSaid(Site.IPV4_PREFIX + (100 + number), 1);
    awaitRecovery(site, receiver);

    // To its namespace, an interface that leaves is gone, with all its memberships.
    try (Host drawer = Host.create()) {
      host.ip(link + " netns " + drawer.id());
      node.awaitSaid("link fault 3", 1);
      drawer.ip(link + " netns " + host.id());
    }
    host.ip(address.formatted(200 + number) + link + " up");
    node.awaitSaid(Site.IPV4_PREFIX + (200 + number), 1);
    awaitRecovery(site, receiver);
    node.requireSaid("link fault", 3);
  }

  /** The first stretch may be what the receiver still held from before the fault. */
  private static void awaitRecovery(Site site, Node receiver)
      throws IOException, InterruptedException {
    site.tape.awaitWhole(receiver);
    site.tape.awaitWhole(receiver);
  }
}
