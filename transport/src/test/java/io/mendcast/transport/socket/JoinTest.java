package io.mendcast.transport.socket;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class JoinTest {
  @Test
  @EnabledOnOs(value = OS.LINUX, disabledReason = "needs Linux's limit on a socket's sources")
  void aJoinThatTheSystemRefusesFailsAndDoesNotHang() throws Exception {
    Set<InetAddress> tooMany = new HashSet<>();
    for (int i = 0; i < 1 << 16; i++) {
      tooMany.add(InetAddress.getByAddress(new byte[] {127, 1, (byte) (i >> 8), (byte) i}));
    }
    Link loopback = Link.on(NetworkInterface.getByInetAddress(InetAddress.getLoopbackAddress()));
    try (NetworkThread network = NetworkThread.start()) {
      assertThatThrownBy(
              () ->
                  network.joinSources(new InetSocketAddress("232.255.77.11", 0), loopback, tooMany))
          .isInstanceOf(IOException.class)
          .hasMessageContaining("cannot join");
    }
  }
}
