package io.mendcast.transport.endpoint;

import io.mendcast.text.Failure;
import io.mendcast.transport.socket.Adapter;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.Mtu;
import io.mendcast.transport.socket.NetworkThread;
import io.mendcast.transport.socket.NotReadyException;
import io.mendcast.transport.socket.UdpSocket;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens the UDP sockets of a sender or a receiver. They close with their network thread. */
public final class GroupSockets {
  private static final Logger LOG = LoggerFactory.getLogger(GroupSockets.class);

  private final NetworkThread network;
  private final GroupSettings group;
  private Interfaces.@Nullable Choice via;

  public GroupSockets(NetworkThread network, GroupSettings group) {
    this.network = network;
    this.group = group;
  }

  /** Returns the group's interface, which is chosen once, and fails if there is none to use. */
  public Interfaces.Choice via() throws IOException {
    if (via == null) {
      via = group.choose();
    }
    return via;
  }

  /** Starts to watch each of the group's interfaces, if it has several. Call it once. */
  public List<GroupPath> watchPaths() {
    return group.pathNames().stream()
        .map(name -> new GroupPath(network, group.address(), name))
        .toList();
  }

  /** Opens the socket that a receiver hears the stream on. */
  public UdpSocket join() throws IOException {
    return group.isUnicast() ? bindUnicast() : join(via());
  }

  /** Opens the socket that a receiver hears the group on by one of its paths. */
  public UdpSocket join(Interfaces.Choice path) throws IOException {
    return network.join(group.address(), path.link(), group.source());
  }

  /** Opens the socket that a receiver's reports leave from, by the system's routes. */
  public UdpSocket bindReports() throws IOException {
    return marked(network.bind(group.isUnicast() ? wildcard(0) : anyPort()));
  }

  /** Opens one whose reports leave by one path. */
  public UdpSocket bindReports(Interfaces.Choice path) throws IOException {
    return marked(network.bindToLink(wildcard(0), path.link()));
  }

  /**
   * Opens the socket that a sender's stream leaves from, on any port unless one is given. With
   * several paths, it only holds that port, for those who report by none of them.
   */
  public UdpSocket bindSender(@Nullable InetSocketAddress listen) throws IOException {
    InetAddress source = group.source();
    InetSocketAddress local = listen != null ? listen : anyPort();
    if (source != null && (listen == null || listen.getAddress().isAnyLocalAddress())) {
      local = new InetSocketAddress(source, local.getPort());
    } else if (source != null && !source.equals(local.getAddress())) {
      throw Failure.usage("the stream leaves from --listen, so give --source the same address");
    }
    if (group.pathNames().isEmpty()) {
      return marked(group.isUnicast() ? network.bind(local) : network.bind(local, via().link()));
    }
    UdpSocket socket = marked(network.bind(local));
    socket.sharePort();
    return socket;
  }

  /**
   * Opens the socket that the stream leaves from by one path: on that path's address and the
   * sender's port. With a source, all paths have that address, so each takes a free port.
   */
  public UdpSocket bindSender(Interfaces.Choice path, int port) throws IOException {
    InetAddress source = group.source();
    InetSocketAddress local = source == null ? wildcard(port) : new InetSocketAddress(source, 0);
    return marked(network.bindToLink(local, path.link()));
  }

  /**
   * Returns the longest datagram to send: the wanted length, or less if the interface's MTU calls
   * for that, but never under the least.
   */
  public int fitToMtu(int wantedBytes, int leastBytes) throws IOException {
    InetAddress kind = group.address().getAddress();
    Interfaces.Choice narrowest =
        group.pathNames().isEmpty()
            ? via()
            : Collections.min(
                GroupPath.usable(group.pathNames(), group.address()),
                Comparator.comparing(path -> Mtu.of(path.nic(), kind)));
    int headerBytes = Mtu.headerBytes(kind);
    int asked = wantedBytes + headerBytes;
    int carried = Mtu.of(narrowest.nic(), kind);
    int used = Math.max(Math.min(asked, carried), leastBytes + headerBytes);
    String name = Adapter.nameOf(narrowest.nic());
    if (used > carried) {
      LOG.warn(
          "{} has an MTU of {}, so datagrams are fragmented; raise it to {}", name, carried, used);
    } else if (used < asked) {
      LOG.info("{} has an MTU of {}, so the stream keeps to that and not to {}", name, used, asked);
    }
    expectMtu(narrowest, Math.min(used, carried) - headerBytes);
    return used - headerBytes;
  }

  /** From now on, warns if an interface would fragment datagrams of this length. */
  public void expectMtu(Interfaces.Choice path, int datagramBytes) {
    InetAddress kind = group.address().getAddress();
    network.expectMtu(path.link(), kind, datagramBytes + Mtu.headerBytes(kind));
  }

  /** Returns what opens the sockets of inputs and outputs. */
  public EndpointSockets endpoints() {
    return new EndpointSockets(network, group);
  }

  /** An address that this host lacks is that of a router or a tunnel, which forwards the port. */
  private UdpSocket bindUnicast() throws IOException {
    InetSocketAddress local = group.address();
    try {
      Addresses.requireLocal(local.getAddress());
    } catch (NotReadyException forwarded) {
      local = wildcard(local.getPort());
    }
    UdpSocket socket = marked(network.bind(local));
    if (group.source() != null) {
      socket.hearOnly(group.source());
    }
    return socket;
  }

  private InetSocketAddress anyPort() throws IOException {
    return group.pathNames().isEmpty() ? via().anyPort(group.address()) : wildcard(0);
  }

  private InetSocketAddress wildcard(int port) {
    return Addresses.wildcard(group.address().getAddress(), port);
  }

  /** The TTL holds for multicast alone. Unicast has the system's. */
  private UdpSocket marked(UdpSocket socket) {
    socket.setMulticastTtl(group.ttl());
    socket.setDscp(group.dscp());
    return socket;
  }
}
