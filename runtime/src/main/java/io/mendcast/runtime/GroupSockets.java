package io.mendcast.runtime;

import io.mendcast.transport.socket.NetworkThread;
import io.mendcast.transport.socket.UdpSocket;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** Opens the UDP sockets of a sender or a receiver. They close with their network thread. */
public final class GroupSockets {
  private final NetworkThread network;
  private final GroupSettings group;
  private final Interfaces.Choice via;

  /** Chooses the group's interface, and fails if there is none to use. */
  public GroupSockets(NetworkThread network, GroupSettings group) throws IOException {
    this.network = network;
    this.group = group;
    via = group.via().select(group.address(), "--interface");
  }

  /** Returns the group's interface. */
  public Interfaces.Choice via() {
    return via;
  }

  /** Opens the socket that a receiver hears the group on. */
  public UdpSocket join() throws IOException {
    return network.join(group.address(), via.nic(), group.source());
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
    return bindMulticast(local, via);
  }

  /** Returns what opens the sockets of inputs and outputs. */
  public EndpointSockets endpoints() {
    return new EndpointSockets(network, group);
  }

  private UdpSocket bindMulticast(InetSocketAddress local, Interfaces.Choice out)
      throws IOException {
    UdpSocket socket = network.bind(local, out.nic());
    socket.setMulticastTtl(group.ttl());
    socket.setDscp(group.dscp());
    return socket;
  }
}
