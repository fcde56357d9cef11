package io.mendcast.transport.socket;

import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A network interface at one moment, while it is up and has an address of the IP version in use.
 *
 * @param index changes if the interface is removed and made anew, as when it is plugged in again
 */
record LinkState(int index, Set<InetAddress> addresses, NetworkInterface nic) {
  /** Looks an interface up, and returns null if it cannot carry traffic like {@code kind}'s. */
  static @Nullable LinkState find(String systemName, String name, InetAddress kind) {
    try {
      NetworkInterface nic = Adapter.find(systemName, name);
      if (nic == null || !nic.isUp()) {
        return null;
      }
      Set<InetAddress> addresses =
          nic.inetAddresses()
              .filter(address -> address.getClass() == kind.getClass())
              .collect(Collectors.toUnmodifiableSet());
      return addresses.isEmpty() ? null : new LinkState(nic.getIndex(), addresses, nic);
    } catch (SocketException removedMeanwhile) {
      return null;
    }
  }

  String describeAddresses() {
    return addresses.stream()
        .map(InetAddress::getHostAddress)
        .sorted()
        .collect(Collectors.joining(", "));
  }
}
