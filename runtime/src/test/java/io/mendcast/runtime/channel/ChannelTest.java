package io.mendcast.runtime.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.runtime.GroupSettings;
import io.mendcast.runtime.Interfaces;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.runtime.output.Output;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ChannelTest {
  private static final InetSocketAddress ANY_PORT =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

  private final AtomicBoolean outputClosed = new AtomicBoolean();

  @Test
  void aChannelThatFailsToOpenClosesWhatItHadOpenedAndCanBeOpenedAgain() throws Exception {
    ReceiverChannel channel;
    try (DatagramSocket taken = new DatagramSocket(ANY_PORT)) {
      channel = receiver((InetSocketAddress) taken.getLocalSocketAddress(), () -> {});

      assertThatThrownBy(channel::open).hasMessageContaining("cannot listen");
      assertThat(outputClosed).isTrue();
      assertThat(channel.totals()).isEmpty();
    }

    try (channel) {
      channel.open();
      assertThat(channel.totals()).isPresent();
    }
  }

  @Test
  void aRunnerThatIsStoppedWhileItOpensEndsInOrderAndReportsAfterTheClose() throws Exception {
    CompletableFuture<Void> warm = new CompletableFuture<>();
    List<Boolean> closedAtReport = new ArrayList<>();
    ChannelRunner runner =
        new ChannelRunner(
            "news", receiver(null, warm::join), totals -> closedAtReport.add(outputClosed.get()));

    runner.start();
    runner.stop();
    assertThat(runner.state()).isEqualTo(ChannelRunner.State.STARTING);
    warm.complete(null);

    assertThat(runner.ended().join()).isEmpty();
    assertThat(runner.state()).isEqualTo(ChannelRunner.State.ENDED);
    assertThat(closedAtReport).containsExactly(true);
  }

  private ReceiverChannel receiver(InetSocketAddress proxyListen, Runnable awaitWarmUp)
      throws IOException {
    Output output =
        new Output() {
          @Override
          public void write(byte[] payload) {}

          @Override
          public void close() {
            outputClosed.set(true);
          }
        };
    return new ReceiverChannel(
        new ReceiverChannel.Setup(
            GroupSettings.on(new InetSocketAddress("239.255.77.10", 0), Interfaces.loopback(), 1),
            ReceiverSettings.DEFAULT,
            proxyListen,
            sockets -> output,
            Output::ungated,
            false,
            WireFactory.PLAIN,
            awaitWarmUp));
  }
}
