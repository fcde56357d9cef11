package io.mendcast.sender.egress;

import static io.mendcast.sender.Samples.MILLI;
import static io.mendcast.sender.Samples.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.ts.Content;
import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.TopUp;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.sender.Samples;
import io.mendcast.sender.budget.Budget;
import io.mendcast.sender.budget.PacedLink;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.PacketLog;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Pacing, on a link that takes 10 ms for a full datagram. */
class TransmitterTest {
  private static final InetSocketAddress RECEIVER = InetSocketAddress.createUnresolved("one", 1);

  private record Sent(long nanos, Message message) {}

  private final SenderSettings settings = Samples.settings().linkRate(1380 * 8 * 100).build();
  private final PacketLog log = new PacketLog();
  private final Transmitter transmitter =
      new Transmitter(
          settings, Wire.plain(), 1, log, new Budget(0.25, SECOND), new PacedLink(settings));
  private final List<Sent> sent = new ArrayList<>();
  private final List<Sent> heartbeats = new ArrayList<>();
  private long nowNanos = SECOND;

  TransmitterTest() {
    transmitter.start(nowNanos);
  }

  @Test
  void aBurstLeavesAtTheLinksRateWithTheTimeAtWhichItWasMade() throws Rejection {
    burst(20);
    runFor(195);

    assertThat(sent).hasSize(20);
    assertThat(sent.get(19).nanos - sent.get(9).nanos).isBetween(99 * MILLI, 101 * MILLI);
    assertThat(beacon(19).sentMicros() - beacon(0).sentMicros()).isBetween(0, 20);
  }

  @Test
  void heartbeatsTellTheTrueTimeWhileTheStreamWaits() throws Rejection {
    burst(80);
    runFor(700);

    assertThat(heartbeats).hasSize(2);
    for (Sent each : heartbeats) {
      long micros = ((Downstream) each.message).beacon().sentMicros() - Beacon.FIRST_MICROS;
      assertThat(micros).isEqualTo((each.nanos - SECOND) / 1000);
    }
    assertThat(beacon(60).sentMicros() - beacon(0).sentMicros()).isBetween(0, 60);
  }

  @Test
  void theWaitForTheLinkIsNoPartOfTheRoundTrip() throws Rejection {
    transmitter.openPoll(new Poll(1, PacketLog.sequence(0), 0, 0, 0, Poll.Thinning.NONE), 0);
    burst(20);
    runFor(195);

    assertThat(transmitter.nanosSince(beacon(10).sentMicros(), sent.get(10).nanos + 3 * MILLI))
        .isEqualTo(3 * MILLI);
  }

  @Test
  void packetsThatWouldComeTooLateAreLeftOutButKeepTheirNumbers() throws Rejection {
    burst(300);
    runFor(2000);

    assertThat(transmitter.totals().sourcePackets()).isBetween(85L, 95L);
    assertThat(transmitter.waitingPackets()).isZero();
    assertThat(log.end()).isEqualTo(300);
  }

  @Test
  void aResendWaitsBehindTheStreamAndGoesOnce() throws Rejection {
    burst(5);

    assertThat(transmitter.sendResend(resend(), RECEIVER, nowNanos)).isTrue();
    assertThat(transmitter.sendResend(resend(), RECEIVER, nowNanos)).isFalse();
    runFor(70);

    assertThat(sent).hasSize(6).last().extracting(Sent::message).isInstanceOf(TopUp.Resend.class);
    assertThat(sent.get(5).nanos - sent.get(4).nanos).isGreaterThan(9 * MILLI);
  }

  @Test
  void aResendThatFindsNoRoomInTimeIsGivenUp() throws Rejection {
    burst(60);
    transmitter.sendResend(resend(), RECEIVER, nowNanos);
    runFor(500);
    burst(60);
    runFor(2000);

    assertThat(transmitter.totals().sourcePackets()).isEqualTo(120);
    assertThat(transmitter.totals().unicastPackets()).isZero();
  }

  private static TopUp.Resend resend() {
    return new TopUp.Resend(1, new Packet(PacketLog.sequence(0), 0, new byte[1316]));
  }

  private Beacon beacon(int datagram) {
    return ((Downstream) sent.get(datagram).message).beacon();
  }

  private void burst(int packets) {
    for (int i = 0; i < packets; i++) {
      transmitter.sendSource(new byte[1316], Samples.carried(log, Content.PADDING, 0), nowNanos);
    }
  }

  private void runFor(int millis) throws Rejection {
    long endNanos = nowNanos + millis * MILLI;
    for (collect(); transmitter.dueNanos() <= endNanos; collect()) {
      nowNanos = Math.max(nowNanos, transmitter.dueNanos());
      transmitter.sendDue(nowNanos);
    }
    nowNanos = endNanos;
  }

  private void collect() throws Rejection {
    for (Datagram each; (each = transmitter.pollDatagram()) != null; ) {
      Message message = Wire.plain().decode(each.bytes());
      (message instanceof Downstream.Heartbeat ? heartbeats : sent)
          .add(new Sent(nowNanos, message));
    }
  }
}
