package io.mendcast.transport.endpoint;

import io.mendcast.text.Failure;
import io.mendcast.transport.socket.Adapter;
import io.mendcast.transport.socket.Mtu;
import io.mendcast.transport.socket.NetworkThread;
import io.mendcast.transport.socket.UdpSocket;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens the UDP sockets of a sender or a receiver. They close with their network thread. */
public final class GroupSockets {
  private static final Logger LOG = LoggerFactory.getLogger(GroupSockets.class);

  private final NetworkThread network;
  private final GroupSettings group;
  private final Interfaces.Choice via;

  /** Chooses the group's interface, and fails if there is none to use. */
  public GroupSockets(NetworkThread network, GroupSettings group) throws IOException {
    this.network = network;
    this.group = group;
    via = group.choose();
  }

  /** Returns the group's interface. */
  public Interfaces.Choice via() {
    return via;
  }

  /** Opens the socket that a receiver hears the group on. */
  public UdpSocket join() throws IOException {
    return network.join(group.address(), via.link(), group.source());
  }

  /** Opens the socket that a receiver's reports leave from. */
  public UdpSocket bindReports() throws IOException {
    UdpSocket socket = network.bind(via.anyPort(group.address()));
    socket.setDscp(group.dscp());
    return socket;
  }

  /** Opens the socket that a sender's stream leaves from, on any port unless one is given. */
  public UdpSocket bindSender(@Nullable InetSocketAddress listen) throws IOException {
    InetAddress source = group.source();
    InetSocketAddress local = listen != null ? listen : via.anyPort(group.address());
    if (source != null && (listen == null || listen.getAddress().isAnyLocalAddress())) {
      local = new InetSocketAddress(source, local.getPort());
    } else if (source != null && !source.equals(local.getAddress())) {
      throw Failure.usage("the stream leaves from --listen, so give --source the same address");
    }
    UdpSocket socket = network.bind(local, via.link());
    socket.setMulticastTtl(group.ttl());
    socket.setDscp(group.dscp());
    return socket;
  }

  /**
   * Returns the longest datagram to send: the wanted length, or less if the interface's MTU calls
   * for that, but never under the least.
   */
  public int fitToMtu(int wantedBytes, int leastBytes) {
    InetAddress kind = group.address().getAddress();
    int headerBytes = Mtu.headerBytes(kind);
    int asked = wantedBytes + headerBytes;
    int carried = Mtu.of(via.nic(), kind);
    int used = Math.max(Math.min(asked, carried), leastBytes + headerBytes);
    String name = Adapter.nameOf(via.nic());
    if (used > carried) {
      LOG.warn(
          "{} has an MTU of {}, so datagrams are fragmented; raise it to {}", name, carried, used);
    } else if (used < asked) {
      LOG.info("{} has an MTU of {}, so the stream keeps to that and not to {}", name, used, asked);
    }
    network.expectMtu(via.link(), kind, Math.min(used, carried));
    return used - headerBytes;
  }

  /** Returns what opens the sockets of inputs and outputs. */
  public EndpointSockets endpoints() {
    return new EndpointSockets(network, group);
  }
}
