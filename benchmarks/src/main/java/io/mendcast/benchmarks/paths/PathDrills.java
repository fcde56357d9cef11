package io.mendcast.benchmarks.paths;

import com.google.common.collect.ObjectArrays;
import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/**
 * Drills with a key, in which every link loses 5% of the datagrams each way. Each returns what it
 * has seen, or throws what went wrong.
 *
 * @param clip is sent in a loop
 * @param folder takes the logs and the outputs
 */
public record PathDrills(Path launcher, Path clip, Path folder) {
  private static final String GROUP = "--group=239.77.0.1:5000";
  private static final String BOTH = "--interface=red,blue";
  private static final String DEAD = " is dead";

  /** Two networks. Each in turn goes down, and then drops all without a sign. */
  public String twoNetworks(Duration latency, Duration outage)
      throws IOException, InterruptedException {
    try (Site site = new Site(launcher, folder)) {
      Host sending = site.addLossyHost();
      Host receiving = site.addLossyHost();
      Site.connect(sending, receiving, "red", 1);
      String key = site.keygen(sending);
      LabProcess receiver = site.receive(receiving, "receiver", GROUP, BOTH, key).awaitReady();
      LabProcess sender = send(site, sending, latency, GROUP, BOTH, key);
      List<LabProcess> ends = List.of(sender, receiver);
      awaitAll(ends, "the path blue" + DEAD, 1);
      Site.connect(sending, receiving, "blue", 2);
      awaitAll(ends, "hearing the path blue", 1);

      for (String path : List.of("red", "blue")) {
        int outages = path.equals("blue") ? 1 : 0;
        sending.ip("link set " + path + " down");
        sitOut(outage, ends, path, ++outages);
        sending.ip("link set " + path + " up");
        awaitAll(ends, "hearing the path " + path, outages);

        site.setDeaf(receiving, path, true);
        site.setDeaf(sending, path, true);
        sitOut(outage, ends, path, ++outages);
        site.setDeaf(sending, path, false);
        site.setDeaf(receiving, path, false);
        awaitAll(ends, "hearing the path " + path, outages);
      }
      requireWhole(sender, receiver);
      return "byte-identical at a latency of %d ms, while each path was down and then silent for %d s"
          .formatted(latency.toMillis(), outage.toSeconds());
    }
  }

  /** One network, with two interfaces at the sender, and one or two at each receiver. */
  public String oneNetwork() throws IOException, InterruptedException {
    try (Site site = new Site(launcher, folder)) {
      Host bridge = site.addHost();
      bridge.ip("link add lan up type bridge mcast_snooping 0");
      Host sending = plugIn(site, bridge, 1, "out1", "out2");
      Host two = plugIn(site, bridge, 3, "left", "right");
      Host one = plugIn(site, bridge, 5, "only");
      String key = site.keygen(sending);
      String name = "--name=Two paths";
      LabProcess antennas = site.receive(two, "antennas", name, "--interface=left,right", key);
      LabProcess single = site.receive(one, "single", name, "--interface=only", key);
      LabProcess sender =
          send(site, sending, Duration.ofSeconds(1), name, "--interface=out1,out2", key);
      for (LabProcess receiver : List.of(antennas, single)) {
        receiver.await(() -> receiver.outputBytes() > 0, "put nothing out");
      }

      bridge.ip("link set left nomaster");
      antennas.awaitSaid("the path left/1" + DEAD, 1);
      bridge.ip("link set out1 nomaster");
      single.awaitSaid(DEAD, 1);
      sender.awaitSaid("the path out1" + DEAD, 1);
      Thread.sleep(Duration.ofSeconds(5).toMillis());
      sender.stop();
      for (LabProcess receiver : List.of(antennas, single)) {
        receiver.awaitSuccess();
        receiver.requireSaid("left out 0", 1);
        receiver.requireSaid("receiving from", 1);
        receiver.requireSaid("ignoring", 0);
      }
      sender.requireSaid("also sends", 0);
      return "found by name, and nothing left out, while an antenna and a link of the sender failed";
    }
  }

  /** A router forwards its own port to the receiver, and hides the sender's address too. */
  public String unicastThroughNat() throws IOException, InterruptedException {
    try (Site site = new Site(launcher, folder)) {
      Host sending = site.addLossyHost();
      Host router = site.addHost();
      Host receiving = site.addLossyHost();
      Site.connect(sending, router, "wan", 1);
      Site.connect(router, receiving, "lan", 2);
      site.run(router, "sh", "-c", "echo 1 > /proc/sys/net/ipv4/ip_forward");
      site.run(
          router,
          "nft",
          """
          table ip nat {
            chain in { type nat hook prerouting priority -100; udp dport 5600 dnat to 10.2.0.2; }
            chain out { type nat hook postrouting priority 100; masquerade; }
          }
          """);
      String key = site.keygen(sending);
      String group = "--group=10.1.0.2:5600";
      LabProcess receiver = site.receive(receiving, "receiver", group, key).awaitReady();
      LabProcess sender = send(site, sending, Duration.ofSeconds(1), group, key);
      receiver.await(() -> receiver.outputBytes() > Files.size(clip) / 4, "put too little out");
      requireWhole(sender, receiver);
      sender.requireSaid("heard 0 reports", 0);
      return "byte-identical through a router that forwards its port, with reports coming back";
    }
  }

  private LabProcess send(Site site, Host host, Duration latency, String... options)
      throws IOException, InterruptedException {
    String[] words = {
      "send", "--loop", "--input=" + clip, "--latency=" + latency.toMillis() + "ms"
    };
    return site.mendcast(host, "sender", ObjectArrays.concat(words, options, String.class))
        .awaitReady();
  }

  /** Adds a host with the settings that docs/reference/paths.md asks for. */
  private static Host plugIn(Site site, Host bridge, int firstAddress, String... interfaces)
      throws IOException, InterruptedException {
    Host host = site.addLossyHost();
    site.run(
        host,
        "sh",
        "-c",
        "cd /proc/sys/net/ipv4/conf/all; echo 2 > rp_filter; echo 1 > arp_ignore");
    for (int index = 0; index < interfaces.length; index++) {
      Site.connect(host, bridge, interfaces[index]);
      bridge.ip("link set " + interfaces[index] + " master lan");
      host.ip("address add 10.1.0.%d/24 dev %s".formatted(firstAddress + index, interfaces[index]));
    }
    return host;
  }

  /** Waits for the length of an outage, and until both ends have warned of it. */
  private static void sitOut(Duration outage, List<LabProcess> ends, String path, int times)
      throws IOException, InterruptedException {
    Thread.sleep(outage.toMillis());
    awaitAll(ends, "the path " + path + DEAD, times);
  }

  private static void awaitAll(List<LabProcess> ends, String words, int times)
      throws IOException, InterruptedException {
    for (LabProcess end : ends) {
      end.awaitSaid(words, times);
    }
  }

  /** Ends the stream, and fails unless the output is the loop, with no datagram refused. */
  private void requireWhole(LabProcess sender, LabProcess receiver)
      throws IOException, InterruptedException {
    sender.stop();
    receiver.awaitSuccess();
    byte[] lap = Files.readAllBytes(clip);
    byte[] output = Files.readAllBytes(receiver.output());
    for (int at = 0; at < output.length; at++) {
      if (output[at] != lap[at % lap.length]) {
        receiver.require(false, "differs from the input at byte " + at);
      }
    }
    receiver.requireSaid("left out 0", 1);
    receiver.requireSaid("ignoring", 0);
    sender.requireSaid("ignoring", 0);
  }
}
