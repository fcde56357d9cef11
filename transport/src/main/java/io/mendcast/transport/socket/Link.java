package io.mendcast.transport.socket;

import java.net.InetAddress;
import java.net.NetworkInterface;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The interface that a socket sends or hears a group on.
 *
 * @param address the one that datagrams leave from while the interface has it; otherwise, or if it
 *     is null, they leave from the interface's primary address
 * @param replacement if the interface is only a fallback, this looks for the one to move to
 */
public record Link(
    NetworkInterface nic,
    @Nullable InetAddress address,
    @Nullable Supplier<Optional<NetworkInterface>> replacement) {

  /** Returns a link that stays on the interface. */
  public static Link on(NetworkInterface nic) {
    return new Link(nic, null, null);
  }

  /** Returns this link, never to be moved. */
  public Link staying() {
    return new Link(nic, address, null);
  }
}
