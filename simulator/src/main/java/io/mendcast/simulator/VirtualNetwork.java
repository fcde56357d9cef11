package io.mendcast.simulator;

import static java.util.Objects.requireNonNull;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Packet;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Hosts, and the links between them. */
final class VirtualNetwork {
  private record Member(VirtualHost host, VirtualLink fromGroup) {}

  private final VirtualClock clock = new VirtualClock();
  private final List<Member> members = new ArrayList<>();
  private final Map<InetSocketAddress, VirtualHost> hosts = new HashMap<>();
  private final Map<VirtualHost, VirtualLink> unicastLinks = new HashMap<>();
  private final Map<VirtualHost, Bottleneck.Usage> bottlenecks = new HashMap<>();

  /** The hosts behind the access point, with the share of frames that each loses. */
  private final Map<VirtualHost, Double> stations = new HashMap<>();

  private AccessPoint.@Nullable Channel radio;
  private long datagramsSent;
  private long bytesSent;

  VirtualClock clock() {
    return clock;
  }

  /** Adds a host whose unicast datagrams leave by a link. */
  VirtualHost add(String name, Engine engine, VirtualLink unicast, Consumer<Packet> output) {
    VirtualHost host =
        new VirtualHost(this, InetSocketAddress.createUnresolved(name, 1), engine, output);
    hosts.put(host.address(), host);
    unicastLinks.put(host, unicast);
    return host;
  }

  /** Makes all that a host sends pass a bottleneck. */
  void narrow(VirtualHost host, Bottleneck bottleneck) {
    if (!bottleneck.equals(Bottleneck.NONE)) {
      bottlenecks.put(host, bottleneck.new Usage());
    }
  }

  /** Puts the group behind an access point, or behind another one from now on. */
  void addAccessPoint(AccessPoint point, SplittableRandom random) {
    radio = new AccessPoint.Channel(point, clock, random);
  }

  /** Makes a host's unicast, in both directions, pass the access point. */
  void addStation(VirtualHost host, double loss) {
    stations.put(host, loss);
  }

  /** Returns for how long the access point's channel has been in use. */
  long airNanos() {
    return radio == null ? 0 : radio.airNanos();
  }

  void join(VirtualHost host, VirtualLink fromGroup) {
    members.add(new Member(host, fromGroup));
  }

  /** Returns how many datagrams all hosts have sent; a multicast counts once. */
  long datagramsSent() {
    return datagramsSent;
  }

  /** Returns the bytes of those datagrams, without IP and UDP headers. */
  long bytesSent() {
    return bytesSent;
  }

  void send(VirtualHost from, Datagram datagram) {
    datagramsSent++;
    bytesSent += datagram.bytes().length;
    Bottleneck.Usage narrow = bottlenecks.get(from);
    if (narrow == null) {
      deliver(from, datagram);
    } else {
      narrow
          .pass(datagram.bytes().length, clock.nowNanos())
          .ifPresent(nanos -> clock.at(nanos, () -> deliver(from, datagram)));
    }
  }

  private void deliver(VirtualHost from, Datagram datagram) {
    int frameBytes = datagram.bytes().length + Bottleneck.ETHERNET_IP_UDP_BYTES;
    VirtualHost to = hosts.get(datagram.to());
    if (datagram.to().equals(Scenario.GROUP)) {
      Runnable onward =
          () ->
              members.forEach(
                  member ->
                      carry(
                          member.fromGroup,
                          () -> member.host.receive(datagram.bytes(), from.address())));
      if (radio == null) {
        onward.run();
      } else {
        radio.sendMulticast(frameBytes, onward);
      }
    } else if (to != null) {
      Runnable onward =
          () ->
              carry(
                  requireNonNull(unicastLinks.get(from)),
                  () -> to.receiveUnicast(datagram.bytes(), from.address()));
      Double loss = stations.getOrDefault(from, stations.get(to));
      if (radio == null || loss == null) {
        onward.run();
      } else {
        radio.sendUnicast(frameBytes, loss, onward);
      }
    }
  }

  private void carry(VirtualLink link, Runnable arrival) {
    link.carry(clock.nowNanos(), nanos -> clock.at(nanos, arrival));
  }
}
