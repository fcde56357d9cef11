package io.mendcast.runtime.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.runtime.output.ConcealmentSwitch;
import io.mendcast.runtime.output.Output;
import io.mendcast.transport.endpoint.GroupSettings;
import io.mendcast.transport.endpoint.Interfaces;
import io.mendcast.transport.socket.NotReadyException;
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
  private Interfaces.Selector via = Interfaces.byName("127.0.0.1");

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

  @Test
  void aRunnerWaitsForTheNetworkAndSaysWhatForButAChannelAloneFailsAtOnce() throws Exception {
    AtomicBoolean up = new AtomicBoolean();
    Interfaces.Selector loopback = Interfaces.fixed(Interfaces.loopback());
    via =
        (group, flag) -> {
          if (!up.get()) {
            throw new NotReadyException("no carrier");
          }
          return loopback.select(group, flag);
        };
    assertThatThrownBy(receiver(null, () -> {})::open).hasMessage("no carrier");
    ChannelRunner patient = new ChannelRunner("", receiver(null, () -> {}), TotalsSink.NONE);
    ChannelRunner stopped = new ChannelRunner("", receiver(null, () -> {}), TotalsSink.NONE);
    patient.start();
    stopped.start();
    while (patient.awaited().isEmpty() || stopped.awaited().isEmpty()) {
      Thread.sleep(10);
    }
    assertThat(patient.awaited()).contains("no carrier");
    assertThat(patient.state()).isEqualTo(ChannelRunner.State.STARTING);

    stopped.stop();
    assertThat(stopped.ended().join()).isEmpty();
    up.set(true);
    while (patient.state() == ChannelRunner.State.STARTING) {
      Thread.sleep(10);
    }
    assertThat(patient.state()).isEqualTo(ChannelRunner.State.RUNNING);
    patient.stop();
    assertThat(patient.ended().join()).isEmpty();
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
            new GroupSettings(new InetSocketAddress("239.255.77.10", 0), via, null, 1, 0),
            ReceiverSettings.DEFAULT,
            proxyListen,
            sockets -> output,
            Output::ungated,
            ConcealmentSwitch.When.NEVER,
            false,
            WireFactory.PLAIN,
            awaitWarmUp));
  }
}
