package io.mendcast.input;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.ts.Pacer;
import io.mendcast.input.remote.RemoteSettings;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.endpoint.GroupSettings;
import io.mendcast.transport.endpoint.GroupSockets;
import io.mendcast.transport.endpoint.Interfaces;
import io.mendcast.transport.endpoint.UdpOptions;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.NetworkThread;
import java.net.InetSocketAddress;
import org.junit.jupiter.api.Test;

class InputOpeningTest {
  private static final Endpoint ANY_PORT =
      new Endpoint.Udp(new InetSocketAddress(Addresses.LOOPBACK, 0), false, UdpOptions.NONE);

  @Test
  void theOnlyChannelReadsItsPortOnItsOwnThread() throws Exception {
    try (NetworkThread network = NetworkThread.start();
        Input input = open(network, /* alone= */ true)) {
      assertThat(input).isInstanceOf(UdpInput.class);
    }
  }

  @Test
  void otherChannelsShareOneSocket() throws Exception {
    try (NetworkThread network = NetworkThread.start();
        Input first = open(network, /* alone= */ false);
        Input second = open(network, /* alone= */ false)) {
      assertThat(second.name()).isEqualTo(first.name());
    }
  }

  private static Input open(NetworkThread network, boolean alone) throws Exception {
    GroupSettings group =
        GroupSettings.on(new InetSocketAddress("239.255.77.2", 5000), Interfaces.loopback(), 0);
    return new InputSettings(
            ANY_PORT,
            false,
            null,
            Pacer.FALLBACK_RATE,
            null,
            DeviceSettings.NONE,
            RemoteSettings.NONE,
            null,
            null,
            group,
            alone)
        .open(new GroupSockets(network, group));
  }
}
