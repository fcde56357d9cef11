package io.mendcast.transport.socket;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.List;
import org.junit.jupiter.api.Test;

class AdapterTest {
  @Test
  void onWindowsItAnswersToEachOfItsNames() {
    Adapter wifi = new Adapter("wireless_32768", "Wi-Fi", "Intel(R) Wireless", false, List.of());

    assertThat(List.of("wireless_32768", "Wi-Fi", "wi-fi", "Intel(R) Wireless"))
        .allMatch(wifi::answersTo);
    assertThat(List.of("Wi-Fi 2", "Wi", "lo")).noneMatch(wifi::answersTo);
  }

  @Test
  void anInterfaceIsFoundAgainByTheUsersNameWhenJavasHasChanged() throws SocketException {
    NetworkInterface lo = NetworkInterface.getByInetAddress(InetAddress.getLoopbackAddress());

    assertThat(Adapter.find("eth77", Adapter.nameOf(lo))).isEqualTo(lo);
    assertThat(Adapter.find(lo.getName(), "Ethernet 77")).isNull();
  }

  @Test
  void onLinuxCaseTellsNamesApart() {
    assertThat(new Adapter("br0", "br0", "br0", false, List.of()).answersTo("BR0")).isFalse();
  }

  @Test
  void loIsTheLoopbackInterfaceOfEverySystem() {
    List<InetAddress> own = List.of(InetAddress.getLoopbackAddress());

    assertThat(List.of("lo0", "loopback_0"))
        .allMatch(name -> new Adapter(name, name, name, false, own).answersTo("lo"));
  }
}
