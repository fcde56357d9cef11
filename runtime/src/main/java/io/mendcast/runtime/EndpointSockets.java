package io.mendcast.runtime;

import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.NetworkThread;
import io.mendcast.transport.socket.UdpSocket;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** Opens the sockets of UDP inputs and outputs. They close with their network thread. */
public final class EndpointSockets {
  private final NetworkThread network;
  private final GroupSettings group;

  EndpointSockets(NetworkThread network, GroupSettings group) {
    this.network = network;
    this.group = group;
  }

  /**
   * Opens the socket of an input, on an address of this host or on another group.
   *
   * @param interfaceName that other group's interface, if it has its own
   */
  public UdpSocket bindInput(InetSocketAddress address, @Nullable String interfaceName)
      throws IOException {
    return address.getAddress().isMulticastAddress()
        ? network.join(
            address, viaForOther(address, interfaceName, "--input-interface").link(), null)
        : network.bind(address);
  }

  /**
   * Opens the socket of an output, to a host or to another group.
   *
   * @param interfaceName that other group's interface, if it has its own
   */
  public UdpSocket bindOutput(InetSocketAddress to, @Nullable String interfaceName)
      throws IOException {
    InetAddress host = to.getAddress();
    if (host.isMulticastAddress()) {
      Interfaces.Choice other = viaForOther(to, interfaceName, "--output-interface");
      UdpSocket socket = network.bind(other.anyPort(to), other.link());
      socket.setMulticastTtl(group.ttl());
      socket.setDscp(group.dscp());
      return socket;
    }
    return network.bind(
        host.isLoopbackAddress() ? new InetSocketAddress(host, 0) : Interfaces.wildcard(to));
  }

  private Interfaces.Choice viaForOther(InetSocketAddress other, @Nullable String name, String flag)
      throws IOException {
    if (other.equals(group.address())) {
      throw Failure.usage(
          Addresses.format(other) + " is the --group itself; give the stream another address");
    }
    return (name != null ? Interfaces.byName(name) : group.via()).select(other, flag);
  }
}
