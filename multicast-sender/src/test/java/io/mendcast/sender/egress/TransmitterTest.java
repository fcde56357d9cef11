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
import io.mendcast.sender.Parts;
import io.mendcast.sender.Samples;
import io.mendcast.sender.stream.PacketLog;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Pacing, on a link that takes 10 ms for a full datagram. */
class TransmitterTest {
  private static final InetSocketAddress RECEIVER = InetSocketAddress.createUnresolved("one", 1);

  private record Sent(long nanos, Message message) {}

  private final Parts parts = new Parts(Samples.settings().linkRate(1380 * 8 * 100));
  private final PacketLog log = parts.stream.log();
  private final Transmitter transmitter = parts.transmitter;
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
  void aResendWaitsForTheLinkGoesOnceAndHoldsTheStreamBack() throws Rejection {
    burst(5);

    assertThat(parts.outlet.sendResend(resend(), RECEIVER, nowNanos)).isPositive();
    assertThat(parts.outlet.sendResend(resend(), RECEIVER, nowNanos)).isZero();
    runFor(70);

    assertThat(sent)
        .hasSize(6)
        .element(1)
        .extracting(Sent::message)
        .isInstanceOf(TopUp.Resend.class);
    assertThat(sent.get(1).nanos).isGreaterThan(sent.get(0).nanos);
    assertThat(sent.get(2).nanos - sent.get(1).nanos).isGreaterThan(9 * MILLI);
  }

  @Test
  void aStreamIsSentAnywayIfTheLinksRateWasOnlyMeasured() {
    Parts measured = new Parts(Samples.settings());
    measured.link.setCosts(parts.link.costs());
    for (int i = 0; i < 300; i++) {
      measured.transmitter.sendSource(new byte[1316], Samples.carried(log, Content.PADDING, 0), 0);
    }
    measured.transmitter.sendDue(SECOND);

    assertThat(measured.transmitter.totals().sourcePackets()).isEqualTo(300);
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
    for (Datagram each; (each = parts.outlet.pollDatagram()) != null; ) {
      Message message = Wire.plain().decode(each.bytes());
      (message instanceof Downstream.Heartbeat ? heartbeats : sent)
          .add(new Sent(nowNanos, message));
    }
  }
}
