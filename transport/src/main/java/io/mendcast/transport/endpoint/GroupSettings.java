package io.mendcast.transport.endpoint;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import org.jspecify.annotations.Nullable;

/**
 * Where a stream travels, for sender and receiver alike.
 *
 * @param address the multicast group and its port
 * @param via chooses the network interface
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

  /** Chooses the interface, and fails if there is none to use now. */
  public Interfaces.Choice choose() throws IOException {
    Interfaces.Choice choice = via.select(address, "--interface");
    // A sender with a loopback address can be heard on no other interface.
    return source != null && source.isLoopbackAddress()
        ? new Interfaces.Choice(choice.link().staying(), choice.reason())
        : choice;
  }
}
