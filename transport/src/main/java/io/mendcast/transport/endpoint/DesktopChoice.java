package io.mendcast.transport.endpoint;

import io.mendcast.transport.socket.Adapter;
import java.net.InetAddress;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The interface for a group on Windows and macOS, where the group's route says little. Windows
 * gives every adapter a route for all groups, and the fastest wins, which is often one that leads
 * only to virtual machines. On both systems a VPN may hold the default route, and few carry
 * multicast. Linux uses this rule only when a VPN has taken the group's route.
 *
 * @param isFallback whether to move on when a better one comes up
 */
record DesktopChoice(Adapter adapter, String reason, boolean isFallback) {
  /**
   * The host's side of a virtual network, by Windows' description or the name on macOS or Linux.
   * The adapters inside a virtual machine, such as Microsoft Hyper-V Network Adapter, do not match.
   */
  private static final Pattern VIRTUAL =
      Pattern.compile(
          "(?i)(Hyper-V|VMware) Virtual Ethernet|VirtualBox Host-Only|Loopback Adapter"
              + "|^(bridge1\\d\\d|(vmnet|vmenet|vboxnet|vnic|awdl|llw|anpi)\\d+)$"
              + "|^((docker|podman|virbr|lx[cd]br|cni)\\d+|br-\\p{XDigit}{12}|veth.*)$");

  /**
   * Most VPNs on Windows pass for Ethernet, as tap devices do on Linux, so only the description
   * tells.
   */
  private static final Pattern VPN =
      Pattern.compile(
          "(?i)VPN|Tunnel|\\bTAP-|Wintun|WireGuard|Tailscale|ZeroTier|Hamachi|NordLynx|AnyConnect"
              + "|PANGP|Fortinet|Juniper|Check Point|SonicWall|Zscaler|Cloudflare WARP"
              + "|^((tun|tap|wg)\\d+|zt\\w{8})$");

  /**
   * Chooses among adapters that are up, of which there is at least one.
   *
   * @param groupRoute the system's name of the one that it routes the group to
   * @param defaultRoute the same for the default route
   */
  static DesktopChoice among(
      List<Adapter> adapters, @Nullable String groupRoute, @Nullable String defaultRoute) {
    Predicate<Adapter> hasGroupRoute = each -> each.systemName().equals(groupRoute);
    Predicate<Adapter> hasDefaultRoute = each -> each.systemName().equals(defaultRoute);
    List<Adapter> local =
        adapters.stream().filter(each -> !each.isLoopback() && !isVpn(each)).toList();
    List<Adapter> real =
        local.stream()
            .filter(each -> !VIRTUAL.matcher(each.description()).find())
            .sorted(Comparator.comparing(hasGroupRoute.negate()::test))
            .toList();
    return first(real, hasGroupRoute.and(DesktopChoice::isConfigured), "the group's route")
        // With a gateway, a virtual adapter is Hyper-V's switch to the real network.
        .or(() -> first(local, hasDefaultRoute, "the default route"))
        .or(() -> first(real, DesktopChoice::isConfigured, "the first real network"))
        .or(() -> first(real, any -> true, "the first real network"))
        .orElseGet(
            () ->
                new DesktopChoice(
                    adapters.stream().filter(hasGroupRoute).findFirst().orElse(adapters.get(0)),
                    "no real network is up",
                    true));
  }

  private static Optional<DesktopChoice> first(
      List<Adapter> adapters, Predicate<Adapter> fits, String reason) {
    return adapters.stream()
        .filter(fits)
        .findFirst()
        .map(adapter -> new DesktopChoice(adapter, reason, false));
  }

  static boolean isVpn(Adapter adapter) {
    return adapter.isPointToPoint() || VPN.matcher(adapter.description()).find();
  }

  /** An adapter that got no answer from DHCP has only the addresses that it gave itself. */
  private static boolean isConfigured(Adapter adapter) {
    return !adapter.addresses().stream().allMatch(InetAddress::isLinkLocalAddress);
  }
}
