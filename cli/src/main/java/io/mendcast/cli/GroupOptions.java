package io.mendcast.cli;

import io.mendcast.protocol.Wire;
import io.mendcast.transport.Network;
import io.mendcast.transport.UdpSocket;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The settings that say where the stream travels, which sender and receiver share. */
@SuppressWarnings("NullAway.Init") // picocli fills in required options.
final class GroupOptions {
  @Option(
      names = "--group",
      required = true,
      paramLabel = "GROUP:PORT",
      description = "The multicast group, such as 239.1.1.1:5000.")
  private InetSocketAddress group;

  @Option(
      names = "--interface",
      paramLabel = "NAME",
      description = "The group's network interface, by name or address. Default: by its route.")
  private @Nullable String interfaceName;

  InetSocketAddress group() {
    if (!group.getAddress().isMulticastAddress()) {
      throw Failure.usage(
          "--group %s is not a multicast address; use one from 239.0.0.0 to 239.255.255.255"
              .formatted(Network.format(group)));
    }
    return group;
  }

  /** Fails unless reports on the group's stream can travel to or from the address. */
  void requirePeer(String option, InetSocketAddress address) {
    InetAddress host = address.getAddress();
    if (host.isMulticastAddress() || host.getClass() != group.getAddress().getClass()) {
      throw Failure.usage(
          "%s %s cannot take reports; give a unicast address of the group's IP version"
              .formatted(option, Network.format(address)));
    }
  }

  Interfaces.Choice via() throws IOException {
    return Interfaces.choose(interfaceName, "--interface", group());
  }

  /** Returns a new wire, for an engine that starts now. */
  Wire wire() {
    return Wire.plain();
  }

  /** Opens the socket that a receiver hears the group on. */
  UdpSocket join(Network network) throws IOException {
    return network.join(group, via().nic());
  }

  /** Opens the socket that a receiver's reports leave from. */
  UdpSocket bindReports(Network network) throws IOException {
    return network.bind(via().anyPort(group));
  }

  /** Opens the socket that a sender's stream leaves from, on any port unless one is given. */
  UdpSocket bindSender(Network network, @Nullable InetSocketAddress listen) throws IOException {
    Interfaces.Choice via = via();
    return bindMulticast(network, listen != null ? listen : via.anyPort(group), via);
  }

  /** Opens a socket that sends to this group or another. */
  UdpSocket bindMulticast(Network network, InetSocketAddress local, Interfaces.Choice via)
      throws IOException {
    return network.bind(local, via.nic());
  }

  /**
   * Returns the interface for a second group, which an input or an output uses.
   *
   * @param name what {@code flag} was set to, if anything
   */
  Interfaces.Choice viaFor(InetSocketAddress other, @Nullable String name, String flag)
      throws IOException {
    if (other.equals(group)) {
      throw Failure.usage(
          Network.format(other) + " is the --group itself; give the stream another address");
    }
    return Interfaces.choose(name != null ? name : interfaceName, flag, other);
  }
}
