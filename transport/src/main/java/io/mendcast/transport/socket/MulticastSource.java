package io.mendcast.transport.socket;

import com.google.common.collect.Lists;
import io.netty.channel.epoll.Epoll;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the address that a socket's multicast leaves from. Left alone, Java and Netty take the
 * first that they list, which is the interface's newest.
 */
final class MulticastSource {
  private MulticastSource() {}

  /** Returns the wanted address if the interface has it, or else null for the system to choose. */
  static @Nullable InetAddress on(NetworkInterface nic, @Nullable InetAddress wanted) {
    // Linux would pass 127.0.0.1 over, and take an address of another interface.
    InetAddress address = wanted != null ? wanted : Addresses.LOOPBACK;
    return nic.inetAddresses().filter(address::equals).findFirst().orElse(null);
  }

  /**
   * Returns the address of {@code kind}'s IP version that stands for an interface: the wanted one,
   * or else the oldest that reaches beyond the link, or else the oldest.
   */
  static InetAddress ownOf(NetworkInterface nic, @Nullable InetAddress wanted, InetAddress kind)
      throws NotReadyException {
    return Lists.reverse(nic.inetAddresses().toList()).stream()
        .filter(each -> each.getClass() == kind.getClass())
        .min(
            Comparator.comparing((InetAddress each) -> !each.equals(wanted))
                .thenComparing(InetAddress::isLinkLocalAddress))
        .orElseThrow(() -> new NotReadyException(Adapter.nameOf(nic) + " has no address"));
  }

  /**
   * Returns what a socket must be bound to in place of the wildcard, if that is the only way to
   * choose. Only IPv4 on epoll has an option for it.
   */
  static InetAddress toBind(
      NetworkInterface nic, @Nullable InetAddress wanted, InetAddress wildcard) {
    boolean ipv4 = wildcard instanceof Inet4Address;
    List<InetAddress> all =
        nic.inetAddresses().filter(each -> each.getClass() == wildcard.getClass()).toList();
    if (all.size() < 2 || (ipv4 && Epoll.isAvailable())) {
      return wildcard;
    }
    return all.stream()
        .filter(each -> each.equals(wanted))
        .findFirst()
        .orElse(ipv4 ? all.get(all.size() - 1) : wildcard);
  }
}
