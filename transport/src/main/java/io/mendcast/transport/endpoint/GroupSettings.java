package io.mendcast.transport.endpoint;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a stream travels, for sender and receiver alike.
 *
 * @param address the multicast group and its port, or the one receiver's address
 * @param via chooses the network interface; a {@link PathList} names several
 * @param source the sender's address, for source-specific multicast
 * @param ttl of all that is sent to a group
 * @param dscp the traffic class of all that is sent
 */
public record GroupSettings(
    InetSocketAddress address,
    Interfaces.Selector via,
    @Nullable InetAddress source,
    int ttl,
    int dscp) {

  /** Returns a group on a known interface, for any source and with no traffic class. */
  public static GroupSettings on(InetSocketAddress address, NetworkInterface nic, int ttl) {
    return new GroupSettings(address, Interfaces.fixed(nic), null, ttl, 0);
  }

  /** Tells whether the stream goes to one host, and not to a multicast group. */
  public boolean isUnicast() {
    return !address.getAddress().isMulticastAddress();
  }

  /** Returns the names of the stream's interfaces if it has several, and otherwise none. */
  public List<String> pathNames() {
    return via instanceof PathList list ? list.names() : List.of();
  }

  /** Chooses the interface, or the first that works, and fails if there is none to use now. */
  public Interfaces.Choice choose() throws IOException {
    if (!pathNames().isEmpty()) {
      return GroupPath.usable(pathNames(), address).get(0);
    }
    if (isUnicast()) {
      return Interfaces.towards(address);
    }
    Interfaces.Choice choice = via.select(address, "--interface");
    // A sender with a loopback address can be heard on no other interface.
    return source != null && source.isLoopbackAddress()
        ? new Interfaces.Choice(choice.link().staying(), choice.reason())
        : choice;
  }
}
