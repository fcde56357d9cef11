package io.mendcast.benchmarks.lab;

import io.mendcast.selection.loss.LossModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Hosts on a bridge, which has a namespace of its own and counts what the hosts send. */
public final class Lan implements AutoCloseable {
  public static final String INTERFACE = "eth0";
  public static final String GROUP = "239.77.0.1";
  static final int MAX_RECEIVERS = 250;

  /** A receiver's losses repeat after this many datagrams: some nine minutes at 2 Mbit/s. */
  private static final int LOSS_PERIOD = 100_000;

  private static final int IP_AND_UDP_HEADER_BYTES = 28;
  private static final int ETHERNET_HEADER_BYTES = 14;
  public static final int FRAME_HEADER_BYTES = ETHERNET_HEADER_BYTES + IP_AND_UDP_HEADER_BYTES;

  /** What a capped link may send at once: three frames, enough to cover its timer's slack. */
  private static final int CAP_BURST_BYTES = 3 * 1514;

  private static final String RADIO_PORT = "radio";
  private static final String BUSY = "busy: ";
  private static final Pattern COUNTER = Pattern.compile("packets (\\d+) bytes (\\d+)");

  /** UDP datagrams, and their bytes with IP and UDP headers. */
  public record Traffic(long packets, long bytes) {
    long payloadBytes() {
      return bytes - packets * IP_AND_UDP_HEADER_BYTES;
    }

    public long frameBytes() {
      return bytes + packets * ETHERNET_HEADER_BYTES;
    }
  }

  private final Host bridge;
  private final List<Host> hosts = new ArrayList<>();
  private @Nullable LabProcess accessPoint;

  private Lan(Host bridge) {
    this.bridge = bridge;
  }

  public static Lan create() throws IOException {
    return new Lan(Host.create());
  }

  /** Plugs in a host, and adds each UDP datagram that it sends to a counter. */
  public Host addHost(String counter) throws IOException {
    if (hosts.isEmpty()) {
      // With no IGMP querier on the LAN, snooping would only make delivery depend on timers.
      bridge.ip("link add lan up type bridge mcast_snooping 0");
    }
    Host host = Host.create();
    hosts.add(host);
    String port = port(host);
    // One GSO segment at most, so that a batch of datagrams is split before it is counted or
    // dropped.
    bridge.ip(
        "link add %s up master lan type veth peer name %s gso_max_segs 1 netns %d"
            .formatted(port, INTERFACE, host.id()));
    configure(host);
    count(host, counter, "");
    return host;
  }

  /** Adds a host that has no interface until the access point starts. */
  Host addStation() throws IOException {
    Host host = Host.create();
    hosts.add(host);
    return host;
  }

  /**
   * Plugs in {@code native/access-point.cc}, and counts the UDP that its stations send to the wire.
   */
  void startAccessPoint(List<String> command, List<Host> stations, String counter, Path folder)
      throws IOException, InterruptedException {
    accessPoint = bridge.start("access-point", command, folder).awaitReady();
    bridge.ip("link set " + RADIO_PORT + " up master lan");
    count(RADIO_PORT, counter, "");
    for (Host station : stations) {
      configure(station);
    }
  }

  /** Returns for how long the access point's channel has been busy, if there is one. */
  public OptionalDouble airSeconds() throws IOException, InterruptedException {
    if (accessPoint == null) {
      return OptionalDouble.empty();
    }
    int answers = (int) accessPoint.timesSaid(BUSY);
    accessPoint.handle().getOutputStream().write('\n');
    accessPoint.handle().getOutputStream().flush();
    accessPoint.awaitSaid(BUSY, answers + 1);
    String log = Files.readString(accessPoint.log());
    return OptionalDouble.of(
        Double.parseDouble(log.substring(log.lastIndexOf(BUSY) + BUSY.length())) / 1e9);
  }

  private void configure(Host host) throws IOException {
    host.ip(
        """
        link set lo up
        address add 10.77.0.%2$d/24 dev %1$s
        link set %1$s up
        route add default dev %1$s
        """
            .formatted(INTERFACE, hosts.indexOf(host) + 1));
  }

  /** Gives a host's interface a carrier, or takes it away, as a cable does. */
  public void setCarrier(Host host, boolean present) throws IOException {
    bridge.ip("link set " + port(host) + (present ? " up" : " down"));
  }

  /** Returns a switch for a host's port of the bridge. Any complaint of its tool goes to a log. */
  public PortSwitch portSwitch(Host host, Path log) throws IOException {
    return new PortSwitch(bridge.start(List.of("bridge", "-batch", "-"), log), port(host));
  }

  /** Adds the host's UDP datagrams that match an nftables expression to a counter. */
  public void count(Host host, String counter, String match) throws IOException {
    count(port(host), counter, match);
  }

  private void count(String port, String counter, String match) throws IOException {
    bridge.nft(
        """
        add table netdev lab
        add counter netdev lab %2$s
        add chain netdev lab %1$s { type filter hook ingress device %1$s priority 0; }
        add rule netdev lab %1$s meta l4proto udp %3$s counter name %2$s
        """
            .formatted(port, counter, match));
  }

  public Traffic counted(String counter) throws IOException {
    return read(bridge, "netdev lab " + counter);
  }

  /** Makes a host drop inbound UDP. The pattern is drawn here, so it has bursts and a seed. */
  public static void impair(Host host, LossModel.Channel channel) throws IOException {
    impair(host, channel, "");
  }

  /** The same for only the datagrams that match an nftables expression. */
  static void impair(Host host, LossModel.Channel channel, String match) throws IOException {
    StringJoiner drop =
        new StringJoiner(",", "numgen inc mod " + LOSS_PERIOD + " {", "} counter name dropped drop")
            .setEmptyValue("");
    for (int i = 0; i < LOSS_PERIOD; i++) {
      if (channel.drops()) {
        drop.add(Integer.toString(i));
      }
    }
    host.nft(
        """
        table inet lab {
          counter offered {}
          counter dropped {}
          chain input {
            type filter hook input priority 0;
            iifname %s meta l4proto udp %s counter name offered %s
          }
        }
        """
            .formatted(INTERFACE, match, drop));
  }

  /** Limits the rate of the frames that a host sends. What overflows the queue is dropped. */
  public static void cap(Host host, double bitsPerSecond, int queueMillis) throws IOException {
    host.tc(shaper(INTERFACE, bitsPerSecond, queueMillis));
  }

  /** The same for the frames that the bridge passes to a host. It may be called again. */
  public void capTowards(Host host, double bitsPerSecond, int queueMillis) throws IOException {
    bridge.tc(shaper(port(host), bitsPerSecond, queueMillis));
  }

  /** Drops all UDP that a host sends. */
  public void mute(Host host) throws IOException {
    bridge.nft("add rule netdev lab %s meta l4proto udp drop".formatted(port(host)));
  }

  private static String shaper(String device, double bitsPerSecond, int queueMillis) {
    return "qdisc replace dev %s root tbf rate %dbit burst %d latency %dms"
        .formatted(device, Math.round(bitsPerSecond), CAP_BURST_BYTES, queueMillis);
  }

  /** Returns the share of inbound UDP that an impaired host did drop. */
  static double droppedShare(Host host) throws IOException {
    return (double) read(host, "inet lab dropped").packets()
        / Math.max(1, read(host, "inet lab offered").packets());
  }

  public static boolean hasJoined(Host host) throws IOException {
    return host.ip("maddress show dev " + INTERFACE).contains(GROUP);
  }

  private static Traffic read(Host host, String counter) throws IOException {
    Matcher listing = COUNTER.matcher(host.nft("list counter " + counter));
    if (!listing.find()) {
      throw new IOException("nft lists no figures for the counter " + counter);
    }
    return new Traffic(Long.parseLong(listing.group(1)), Long.parseLong(listing.group(2)));
  }

  private String port(Host host) {
    return "port" + hosts.indexOf(host);
  }

  @Override
  public void close() {
    hosts.forEach(Host::close);
    bridge.close();
  }
}
