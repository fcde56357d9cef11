package io.mendcast.transport.endpoint;

import java.net.InetAddress;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a UDP or RTP URL says besides its address. What it leaves open is null or empty.
 *
 * @param sources the only hosts that an input hears
 * @param blocked hosts that an input does not hear
 * @param interfaceName the name or the address of a group's interface
 * @param localAddress the address that an output leaves from
 * @param localPort the port that an output leaves from, or 0 for any
 * @param ttl of an output to a group
 * @param dscp the traffic class of an output
 * @param maxPackets the most TS packets in a datagram of an output
 */
public record UdpOptions(
    Set<InetAddress> sources,
    Set<InetAddress> blocked,
    @Nullable String interfaceName,
    @Nullable InetAddress localAddress,
    int localPort,
    @Nullable Integer ttl,
    @Nullable Integer dscp,
    int maxPackets) {
  /** What fits an Ethernet frame, and what players expect. */
  public static final int MAX_PACKETS = 7;

  /** Those of a URL that has only an address. */
  public static final UdpOptions NONE = ofInput(Set.of(), Set.of(), null);

  /** Returns the options of an input. */
  public static UdpOptions ofInput(
      Set<InetAddress> sources, Set<InetAddress> blocked, @Nullable String interfaceName) {
    return new UdpOptions(sources, blocked, interfaceName, null, 0, null, null, MAX_PACKETS);
  }

  /** Tells whether an input takes the datagrams of a host. */
  public boolean admits(InetAddress host) {
    return (sources.isEmpty() || sources.contains(host)) && !blocked.contains(host);
  }
}
