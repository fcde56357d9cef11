package io.mendcast.runtime;

import com.google.common.net.InetAddresses;
import io.mendcast.transport.socket.Addresses;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Chooses the network interface for a group. */
public final class Interfaces {
  private Interfaces() {}

  /** An interface, and why it is the one. */
  public record Choice(NetworkInterface nic, String reason) {
    /** Returns an address for a socket that only talks to peers on this interface. */
    InetSocketAddress anyPort(InetSocketAddress peer) throws IOException {
      // The wildcard address still works after the interface's address has changed. For loopback
      // it would open the port to other hosts as well.
      return nic.isLoopback()
          ? new InetSocketAddress(addresses(nic, peer).get(0), 0)
          : wildcard(peer);
    }

    @Override
    public String toString() {
      return nic.getName() + " (" + reason + ")";
    }
  }

  /** Chooses an interface when a channel opens, since interfaces come and go. */
  public interface Selector {
    /** {@code flag} is the option that would name another, for messages. */
    Choice select(InetSocketAddress group, String flag) throws IOException;
  }

  /**
   * Selects the interface that {@code name} names or is an address of. With no name, it is the one
   * that the system routes the group to, or else the only one that could be meant.
   */
  public static Selector byName(@Nullable String name) {
    return (group, flag) -> choose(name, flag, group);
  }

  /**
   * Selects an interface that the caller has found, and fails if it has no address for the group.
   */
  public static Selector fixed(NetworkInterface nic) {
    return (group, flag) -> {
      if (addresses(nic, group).isEmpty()) {
        throw new IOException(
            "%s has no address for %s on %1$s".formatted(nic.getName(), Addresses.format(group)));
      }
      return new Choice(nic, "as given");
    };
  }

  private static Choice choose(@Nullable String name, String flag, InetSocketAddress group)
      throws IOException {
    List<NetworkInterface> usable = usable(group);
    if (name != null) {
      return named(name, flag, usable, group);
    }
    NetworkInterface routed = routeTo(group);
    if (routed != null) {
      return new Choice(routed, "the group's route; " + flag + " picks another");
    }
    List<NetworkInterface> outward = new ArrayList<>();
    for (NetworkInterface nic : usable) {
      if (!nic.isLoopback()) {
        outward.add(nic);
      }
    }
    List<NetworkInterface> candidates = outward.isEmpty() ? usable : outward;
    if (candidates.size() == 1) {
      return new Choice(candidates.get(0), "the group has no route, and no other link is up");
    }
    throw Failure.usage(
        "the group has no route, so give %s; %s".formatted(flag, list(usable, group)));
  }

  /** Returns any port on every local address of the peer's IP version. */
  static InetSocketAddress wildcard(InetSocketAddress peer) throws IOException {
    byte[] zeros = new byte[peer.getAddress().getAddress().length];
    return new InetSocketAddress(InetAddress.getByAddress(zeros), 0);
  }

  /** Returns the loopback interface, or fails if it is down. */
  public static NetworkInterface loopback() throws IOException {
    NetworkInterface nic = NetworkInterface.getByInetAddress(InetAddress.getLoopbackAddress());
    if (nic == null || !nic.isUp()) {
      throw Failure.atRunTime("the loopback interface is down; bring it up");
    }
    return nic;
  }

  private static Choice named(
      String name, String flag, List<NetworkInterface> usable, InetSocketAddress group) {
    for (NetworkInterface nic : usable) {
      if (nic.getName().equals(name)
          || addresses(nic, group).stream().anyMatch(address -> isSpelled(address, name))) {
        return new Choice(nic, "as " + flag + " says");
      }
    }
    throw Failure.usage(
        "%s \"%s\" is unknown, down or without an address; %s"
            .formatted(flag, name, list(usable, group)));
  }

  /** An IPv6 address has many spellings. Only literals are read, so no name is looked up. */
  private static boolean isSpelled(InetAddress address, String text) {
    String literal = text.replaceAll("^\\[|(%.*)?]?$", "");
    return InetAddresses.isInetAddress(literal) && InetAddresses.forString(literal).equals(address);
  }

  private static List<NetworkInterface> usable(InetSocketAddress group) {
    List<NetworkInterface> usable = new ArrayList<>();
    try {
      for (NetworkInterface nic : NetworkInterface.networkInterfaces().toList()) {
        // supportsMulticast() is no test: Linux's lo says false, and carries multicast all the
        // same.
        if (nic.isUp() && !addresses(nic, group).isEmpty()) {
          usable.add(nic);
        }
      }
    } catch (SocketException noneIsConfigured) {
      return List.of();
    }
    usable.sort(Comparator.comparing(NetworkInterface::getIndex));
    return usable;
  }

  /** Connecting a UDP socket looks the route up and sends nothing. */
  private static @Nullable NetworkInterface routeTo(InetSocketAddress group) {
    try (DatagramSocket probe = new DatagramSocket()) {
      probe.connect(group);
      return NetworkInterface.getByInetAddress(probe.getLocalAddress());
    } catch (SocketException noRoute) {
      return null;
    }
  }

  /** Returns the interface's addresses of the same IP version as {@code peer}. */
  private static List<InetAddress> addresses(NetworkInterface nic, InetSocketAddress peer) {
    int length = peer.getAddress().getAddress().length;
    return nic.inetAddresses().filter(address -> address.getAddress().length == length).toList();
  }

  private static String list(List<NetworkInterface> usable, InetSocketAddress group) {
    if (usable.isEmpty()) {
      return "no interface is up, so bring one up";
    }
    return usable.stream()
        .map(nic -> nic.getName() + " (" + addresses(nic, group).get(0).getHostAddress() + ")")
        .collect(Collectors.joining(", ", "choose from ", ""));
  }
}
