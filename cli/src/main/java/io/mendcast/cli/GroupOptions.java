package io.mendcast.cli;

import io.mendcast.transport.Network;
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
