package io.mendcast.transport.endpoint;

import com.google.common.collect.Iterables;
import com.google.common.net.InetAddresses;
import io.mendcast.text.Failure;
import io.mendcast.text.Platform;
import io.mendcast.transport.socket.Adapter;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.Link;
import io.mendcast.transport.socket.NotReadyException;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.net.StandardProtocolFamily;
import java.nio.channels.DatagramChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Chooses the network interface for a group. */
public final class Interfaces {
  /** A bridge or a VLAN may be removed and made again while the host sets up its network. */
  private static final Set<String> ONCE_SEEN = ConcurrentHashMap.newKeySet();

  private Interfaces() {}

  /** An interface, and why it is the one. */
  public record Choice(Link link, String reason) {
    public NetworkInterface nic() {
      return link.nic();
    }

    /** Returns an address for a socket that only talks to peers on this interface. */
    InetSocketAddress anyPort(InetSocketAddress peer) throws IOException {
      // The wildcard address still works after the interface's address has changed, or the link has
      // moved. For a link that stays on loopback, it would open the port to other hosts as well.
      if (!nic().isLoopback() || link.replacement() != null) {
        return wildcard(peer);
      }
      // Java lists the oldest address last.
      InetAddress primary = Iterables.getLast(addresses(nic(), peer));
      return new InetSocketAddress(Objects.requireNonNullElse(link.address(), primary), 0);
    }

    @Override
    public String toString() {
      return Adapter.nameOf(nic()) + " (" + reason + ")";
    }
  }

  /** Chooses an interface when a channel opens, since interfaces come and go. */
  public interface Selector {
    /** {@code flag} is the option that would name another, for messages. */
    Choice select(InetSocketAddress group, String flag) throws IOException;
  }

  /**
   * Selects the interface that {@code name} names or is an address of. With no name, it is the one
   * that the system routes the group to, or else the only one that could be meant; {@link
   * DesktopChoice} has the rule for Windows, macOS and VPNs. It fails with a {@link
   * NotReadyException} for all that the host may yet get, but not for a name that no interface has.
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
            "%s has no address for %s on %1$s"
                .formatted(Adapter.nameOf(nic), Addresses.format(group)));
      }
      return new Choice(Link.on(nic), "as given");
    };
  }

  /** Returns the interface that the system routes unicast for a host to. */
  static Choice towards(InetSocketAddress host) throws IOException {
    requireIpVersion(host);
    NetworkInterface routed = routeTo(host);
    if (routed == null) {
      throw new NotReadyException("there is no route to " + Addresses.format(host));
    }
    return new Choice(Link.on(routed), "by unicast, along its route");
  }

  /**
   * Returns the interfaces on which to look for a group's senders: those that are named, as in
   * {@code a,b}, if they can be used now, or else all that carry multicast.
   */
  public static List<NetworkInterface> toSearch(@Nullable String name, InetSocketAddress group)
      throws IOException {
    List<NetworkInterface> usable = usable(group);
    List<NetworkInterface> found = new ArrayList<>();
    List<String> names = name == null ? List.of() : PathList.split(name);
    if (name != null && names.stream().noneMatch(each -> literal(each) != null || exists(each))) {
      throw Failure.usage("--interface \"%s\" is unknown; %s".formatted(name, list(usable, group)));
    }
    for (NetworkInterface nic : usable) {
      if (name == null
          ? nic.supportsMulticast() || nic.isLoopback()
          : names.stream().anyMatch(each -> isNamed(nic, each))) {
        found.add(nic);
      }
    }
    return found;
  }

  private static boolean isNamed(NetworkInterface nic, String name) {
    return Adapter.of(nic).answersTo(name)
        || nic.inetAddresses().anyMatch(own -> own.equals(literal(name)));
  }

  private static Choice choose(@Nullable String name, String flag, InetSocketAddress group)
      throws IOException {
    requireIpVersion(group);
    List<NetworkInterface> usable = usable(group);
    if (name != null) {
      return named(name, flag, usable, group);
    }
    NetworkInterface routed = routeTo(group);
    boolean routeSaysLittle =
        Platform.current().family() != Platform.Family.LINUX
            || (routed != null && isTakenByVpn(group, routed));
    if (routeSaysLittle && !usable.isEmpty()) {
      return onDesktop(flag, group, usable, routed);
    }
    if (routed != null) {
      return new Choice(Link.on(routed), "the group's route; " + flag + " picks another");
    }
    List<NetworkInterface> outward = new ArrayList<>();
    for (NetworkInterface nic : usable) {
      if (!nic.isLoopback()) {
        outward.add(nic);
      }
    }
    List<NetworkInterface> candidates = outward.isEmpty() ? usable : outward;
    if (candidates.size() == 1) {
      return new Choice(
          new Link(candidates.get(0), null, outward.isEmpty() ? () -> outward(flag, group) : null),
          "the group has no route, and no other link is up");
    }
    throw new NotReadyException(
        usable.isEmpty()
            ? "no interface is up with an %s address".formatted(ipVersion(group))
            : "the group has no route; add one, or give %s and %s"
                .formatted(flag, list(usable, group)));
  }

  private static Choice onDesktop(
      String flag,
      InetSocketAddress group,
      List<NetworkInterface> usable,
      @Nullable NetworkInterface routed) {
    List<Adapter> adapters = usable.stream().map(Adapter::of).toList();
    NetworkInterface gateway = defaultRoute(group);
    DesktopChoice chosen =
        DesktopChoice.among(
            adapters,
            routed == null ? null : routed.getName(),
            gateway == null ? null : gateway.getName());
    return new Choice(
        new Link(
            usable.get(adapters.indexOf(chosen.adapter())),
            null,
            chosen.isFallback() ? () -> outward(flag, group) : null),
        chosen.reason() + passedOver(routed, chosen.adapter()) + "; " + flag + " picks another");
  }

  private static String passedOver(@Nullable NetworkInterface routed, Adapter chosen) {
    return routed != null
            && DesktopChoice.isVpn(Adapter.of(routed))
            && !routed.getName().equals(chosen.systemName())
        ? ", since the group's route leads into the VPN " + Adapter.nameOf(routed)
        : "";
  }

  /**
   * A VPN that takes all traffic takes the group too, unmeant. So may any for IPv6, where each
   * interface has a route for all groups. Other routes into a VPN were set on purpose.
   */
  private static boolean isTakenByVpn(InetSocketAddress group, NetworkInterface routed) {
    return DesktopChoice.isVpn(Adapter.of(routed))
        && (group.getAddress() instanceof Inet6Address || routed.equals(defaultRoute(group)));
  }

  private static @Nullable NetworkInterface defaultRoute(InetSocketAddress group) {
    // No network has these addresses (RFC 3849 and 5737), so their route is the default one.
    String far = group.getAddress() instanceof Inet6Address ? "2001:db8::1" : "203.0.113.1";
    return routeTo(new InetSocketAddress(far, 9));
  }

  /** Returns the interface that would be chosen now, unless that is a fallback or there is none. */
  private static Optional<NetworkInterface> outward(String flag, InetSocketAddress group) {
    try {
      Link link = choose(null, flag, group).link();
      return link.replacement() != null || link.nic().isLoopback()
          ? Optional.empty()
          : Optional.of(link.nic());
    } catch (IOException noneYet) {
      return Optional.empty();
    }
  }

  /** A JVM that starts while the host has no IPv6 address at all does without IPv6 for good. */
  private static void requireIpVersion(InetSocketAddress group) throws IOException {
    if (group.getAddress() instanceof Inet6Address && !linuxTable("if_inet6").isEmpty()) {
      try {
        DatagramChannel.open(StandardProtocolFamily.INET6).close();
      } catch (UnsupportedOperationException e) {
        throw Failure.atRunTime("Java started without IPv6, which the group needs; start again");
      }
    }
  }

  /** Tells whether there is an interface of that name, or was one, in whatever state. */
  public static boolean exists(String name) {
    // Java does not list an interface that has no address.
    if (linuxTable("dev").stream()
            .anyMatch(line -> line.strip().matches(Pattern.quote(name) + ":[ \\d]+"))
        || all().stream().anyMatch(nic -> Adapter.of(nic).answersTo(name))) {
      ONCE_SEEN.add(name);
    }
    return ONCE_SEEN.contains(name);
  }

  /** Unlike /sys/class/net, these tables are always those of the process's network namespace. */
  private static List<String> linuxTable(String name) {
    try {
      return Files.readAllLines(Path.of("/proc/net", name), StandardCharsets.ISO_8859_1);
    } catch (IOException notLinux) {
      return List.of();
    }
  }

  /** Returns any port on every local address of the peer's IP version. */
  static InetSocketAddress wildcard(InetSocketAddress peer) {
    return Addresses.wildcard(peer.getAddress(), 0);
  }

  /** Returns the loopback interface, or fails if it is down. */
  public static NetworkInterface loopback() throws IOException {
    NetworkInterface nic = NetworkInterface.getByInetAddress(Addresses.LOOPBACK);
    if (nic == null || !nic.isUp()) {
      throw Failure.atRunTime("the loopback interface is down; bring it up");
    }
    return nic;
  }

  private static Choice named(
      String name, String flag, List<NetworkInterface> usable, InetSocketAddress group)
      throws NotReadyException {
    InetAddress address = literal(name);
    for (NetworkInterface nic : usable) {
      Optional<InetAddress> own =
          addresses(nic, group).stream().filter(each -> each.equals(address)).findFirst();
      if (own.isPresent() || Adapter.of(nic).answersTo(name)) {
        return new Choice(new Link(nic, own.orElse(null), null), "as " + flag + " says");
      }
    }
    if (exists(name)) {
      throw new NotReadyException(
          "%s is down, or has no carrier or no %s address".formatted(name, ipVersion(group)));
    }
    if (address == null) {
      throw Failure.usage("%s \"%s\" is unknown; %s".formatted(flag, name, list(usable, group)));
    }
    if (address.getClass() != group.getAddress().getClass()
        || address.isMulticastAddress()
        || address.isAnyLocalAddress()) {
      throw Failure.usage(
          "%s \"%s\" cannot be an interface's %s address; %s"
              .formatted(flag, name, ipVersion(group), list(usable, group)));
    }
    throw new NotReadyException(
        "no interface that is up has the address %s, which %s names".formatted(name, flag));
  }

  /** An IPv6 address has many spellings. Only literals are read, so no name is looked up. */
  private static @Nullable InetAddress literal(String text) {
    String literal = text.replaceAll("^\\[|(%.*)?]?$", "");
    return InetAddresses.isInetAddress(literal) ? InetAddresses.forString(literal) : null;
  }

  private static String ipVersion(InetSocketAddress group) {
    return group.getAddress() instanceof Inet6Address ? "IPv6" : "IPv4";
  }

  private static List<NetworkInterface> all() {
    try {
      return NetworkInterface.networkInterfaces()
          .sorted(Comparator.comparing(NetworkInterface::getIndex))
          .toList();
    } catch (SocketException noneIsConfigured) {
      return List.of();
    }
  }

  private static List<NetworkInterface> usable(InetSocketAddress group) {
    // supportsMulticast() is no test: Linux's lo says false, and carries multicast all the same.
    return all().stream().filter(nic -> !addresses(nic, group).isEmpty() && isUp(nic)).toList();
  }

  private static boolean isUp(NetworkInterface nic) {
    try {
      return nic.isUp();
    } catch (SocketException removedMeanwhile) {
      return false;
    }
  }

  /** Connecting a UDP socket looks the route up and sends nothing. */
  private static @Nullable NetworkInterface routeTo(InetSocketAddress to) {
    try (DatagramSocket probe = new DatagramSocket()) {
      probe.connect(to);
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
        .map(
            nic -> Adapter.nameOf(nic) + " (" + addresses(nic, group).get(0).getHostAddress() + ")")
        .collect(Collectors.joining(", ", "choose from ", ""));
  }
}
