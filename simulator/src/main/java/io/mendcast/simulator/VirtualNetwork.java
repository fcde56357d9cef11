package io.mendcast.simulator;

import static java.util.Objects.requireNonNull;

import io.mendcast.protocol.Datagram;
import io.mendcast.protocol.Engine;
import io.mendcast.protocol.Packet;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Hosts, and the links between them. */
final class VirtualNetwork {
  private record Member(Host host, Link fromGroup) {}

  private final Agenda agenda = new Agenda();
  private final List<Member> members = new ArrayList<>();
  private final Map<InetSocketAddress, Host> hosts = new HashMap<>();
  private final Map<Host, Link> unicastLinks = new HashMap<>();
  private long datagramsSent;

  Agenda agenda() {
    return agenda;
  }

  /** Adds a host whose unicast datagrams leave by a link. */
  Host add(String name, Engine engine, Link unicast, Consumer<Packet> output) {
    Host host = new Host(this, InetSocketAddress.createUnresolved(name, 1), engine, output);
    hosts.put(host.address(), host);
    unicastLinks.put(host, unicast);
    return host;
  }

  void join(Host host, Link fromGroup) {
    members.add(new Member(host, fromGroup));
  }

  /** Returns how many datagrams all hosts have sent; a multicast counts once. */
  long datagramsSent() {
    return datagramsSent;
  }

  void send(Host from, Datagram datagram) {
    datagramsSent++;
    if (datagram.to().equals(Scenario.GROUP)) {
      for (Member member : members) {
        carry(member.fromGroup, from, member.host, datagram.bytes());
      }
      return;
    }
    Host to = hosts.get(datagram.to());
    if (to != null) {
      carry(requireNonNull(unicastLinks.get(from)), from, to, datagram.bytes());
    }
  }

  private void carry(Link link, Host from, Host to, byte[] bytes) {
    link.carry(
        agenda.nowNanos(), nanos -> agenda.at(nanos, () -> to.receive(bytes, from.address())));
  }
}
