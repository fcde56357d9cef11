package io.mendcast.transport.endpoint;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.net.InetAddresses;
import io.mendcast.transport.socket.Adapter;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DesktopChoiceTest {
  private static final Adapter LOOPBACK = adapter("Software Loopback Interface 1", "127.0.0.1");
  private static final Adapter WIFI = adapter("Intel(R) Wi-Fi 6 AX201 160MHz", "192.168.1.20");
  private static final Adapter CABLE = adapter("Realtek USB GbE Family Controller", "10.0.0.2");
  private static final Adapter NO_DHCP = adapter("Intel(R) Ethernet I219-V", "169.254.3.4");
  private static final Adapter WSL = adapter("Hyper-V Virtual Ethernet Adapter", "172.20.0.1");

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Hyper-V Virtual Ethernet Adapter #2",
        "VirtualBox Host-Only Ethernet Adapter",
        "VMware Virtual Ethernet Adapter for VMnet8",
        "Npcap Loopback Adapter",
        "bridge100",
        "docker0",
        "br-0123456789ab"
      })
  void aVirtualNetworkIsPassedOverThoughItHasTheGroupsRoute(String description) {
    Adapter virtual = adapter(description, "192.168.56.1");

    assertThat(choose(virtual, WIFI, LOOPBACK, virtual, WIFI).adapter()).isEqualTo(WIFI);
    assertThat(choose(virtual, null, LOOPBACK, virtual, WIFI).adapter()).isEqualTo(WIFI);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "TAP-Windows Adapter V9",
        "WireGuard Tunnel",
        "tap0",
        "ztabcd1234",
        "Cisco AnyConnect Secure Mobility Client Virtual Miniport Adapter for Windows x64",
        "PANGP Virtual Ethernet Adapter Secure"
      })
  void aVpnIsPassedOverThoughItHasBothRoutes(String description) {
    Adapter vpn = adapter(description, "10.8.0.6");

    assertThat(choose(vpn, vpn, LOOPBACK, vpn, NO_DHCP, WSL, WIFI).adapter()).isEqualTo(WIFI);
  }

  @Test
  void onMacOsAVpnIsPointToPoint() {
    Adapter vpn = new Adapter("utun4", "utun4", "utun4", true, CABLE.addresses());
    Adapter wifi = adapter("en0", "192.168.1.20");

    assertThat(choose(vpn, vpn, LOOPBACK, vpn, wifi).adapter()).isEqualTo(wifi);
  }

  @Test
  void betweenRealNetworksTheGroupsRouteDecides() {
    assertThat(choose(CABLE, WIFI, LOOPBACK, WIFI, CABLE).adapter()).isEqualTo(CABLE);
  }

  @Test
  void aCableWithoutDhcpIsTakenOnlyIfNothingElseIsReal() {
    assertThat(choose(NO_DHCP, WIFI, LOOPBACK, NO_DHCP, WIFI).adapter()).isEqualTo(WIFI);
    assertThat(choose(WSL, null, LOOPBACK, WSL, NO_DHCP).adapter()).isEqualTo(NO_DHCP);
  }

  @Test
  void aVirtualSwitchWithTheDefaultRouteIsTheRealNetwork() {
    Adapter external = adapter("Hyper-V Virtual Ethernet Adapter #2", "192.168.1.20");

    assertThat(choose(WSL, external, LOOPBACK, WSL, external))
        .isEqualTo(new DesktopChoice(external, "the default route", false));
  }

  @Test
  void insideAVirtualMachineItsAdapterIsReal() {
    Adapter guest = adapter("Microsoft Hyper-V Network Adapter", "172.20.0.5");

    assertThat(choose(guest, null, LOOPBACK, guest).isFallback()).isFalse();
  }

  @Test
  void beforeWiFiHasConnectedTheChoiceIsOnlyAFallback() {
    assertThat(choose(LOOPBACK, null, LOOPBACK).isFallback()).isTrue();
    assertThat(choose(WSL, null, LOOPBACK, WSL).isFallback()).isTrue();
  }

  private static DesktopChoice choose(
      Adapter groupRoute, @Nullable Adapter defaultRoute, Adapter... up) {
    return DesktopChoice.among(
        List.of(up),
        groupRoute.systemName(),
        defaultRoute == null ? null : defaultRoute.systemName());
  }

  private static Adapter adapter(String description, String address) {
    String name = "adapter at " + address;
    return new Adapter(name, name, description, false, List.of(InetAddresses.forString(address)));
  }
}
