package io.mendcast.transport.endpoint;

import static java.util.Objects.requireNonNullElse;

import io.mendcast.text.Failure;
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
   * @param interfaceName that other group's interface, if it has its own and the URL names none
   */
  public UdpSocket bindInput(Endpoint.Udp input, @Nullable String interfaceName)
      throws IOException {
    InetSocketAddress address = input.address();
    requireOther(address);
    if (!address.getAddress().isMulticastAddress()) {
      return network.bind(address);
    }
    Interfaces.Choice via = choose(input, interfaceName, "--input-interface");
    return network.joinSources(address, via.link(), input.options().sources());
  }

  /**
   * Opens the socket of an output, to a host or to another group.
   *
   * @param interfaceName that other group's interface, if it has its own and the URL names none
   */
  public UdpSocket bindOutput(Endpoint.Udp output, @Nullable String interfaceName)
      throws IOException {
    InetSocketAddress to = output.address();
    requireOther(to);
    InetAddress host = to.getAddress();
    UdpOptions options = output.options();
    if (host.isMulticastAddress()) {
      Interfaces.Choice via = choose(output, interfaceName, "--output-interface");
      UdpSocket socket = network.bind(local(options, via.anyPort(to)), via.link());
      socket.setMulticastTtl(requireNonNullElse(options.ttl(), group.ttl()));
      socket.setDscp(requireNonNullElse(options.dscp(), group.dscp()));
      return socket;
    }
    InetSocketAddress anyPort =
        host.isLoopbackAddress() ? new InetSocketAddress(host, 0) : Interfaces.wildcard(to);
    UdpSocket socket = network.bind(local(options, anyPort));
    if (options.dscp() != null) {
      socket.setDscp(options.dscp());
    }
    return socket;
  }

  private void requireOther(InetSocketAddress address) {
    if (address.equals(group.address())) {
      throw Failure.usage(
          Addresses.format(address) + " is the --group itself; give the stream another address");
    }
  }

  private static InetSocketAddress local(UdpOptions options, InetSocketAddress otherwise) {
    return new InetSocketAddress(
        requireNonNullElse(options.localAddress(), otherwise.getAddress()), options.localPort());
  }

  private Interfaces.Choice choose(Endpoint.Udp other, @Nullable String name, String flag)
      throws IOException {
    InetSocketAddress address = other.address();
    String inUrl = other.options().interfaceName();
    if (inUrl != null) {
      return Interfaces.byName(inUrl).select(address, "the URL's interface");
    }
    return (name != null ? Interfaces.byName(name) : group.via()).select(address, flag);
  }
}
