package io.mendcast.receiver;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.message.Subset;
import io.mendcast.protocol.wire.Wire;
import java.net.InetSocketAddress;
import org.junit.jupiter.api.Test;

/** The stream has 5,000 packets a second, as one of 50 Mbit/s does, and a latency of 30 s. */
class ReceiverLimitsTest {
  private static final InetSocketAddress SENDER = InetSocketAddress.createUnresolved("sender", 1);
  private static final int PER_SECOND = 5000;

  private final Wire wire = Wire.plain();
  private final Receiver receiver = new Receiver(ReceiverSettings.DEFAULT, wire, 1, 0);
  private int session = 1;
  private int next;
  private long nowMicros;
  private long delayMicros;

  @Test
  void aLatencyThatTheBufferCannotHoldIsShortenedAndNothingIsLost() {
    stream(40, PER_SECOND);

    assertThat(receiver.stats().packetsLeftOut()).isZero();
    assertThat(receiver.stats().packetsPlayedEarly()).isEqualTo(receiver.stats().packetsPlayed());
    assertThat(delayMicros).isBetween(24_000_000L, 25_000_000L);
  }

  @Test
  void theStatedLatencyReturnsOnceTheStreamHasSlowedDown() {
    stream(26, PER_SECOND);
    stream(700, 10);
    long early = receiver.stats().packetsPlayedEarly();
    stream(1, 10);

    assertThat(delayMicros).isBetween(29_900_000L, 30_100_000L);
    assertThat(receiver.stats().packetsPlayedEarly()).isPositive().isEqualTo(early);
  }

  @Test
  void aLongOutageDoesNotShortenTheLatency() {
    stream(1, 10);
    nowMicros += 40_000_000;
    receiver.handleWake(nowMicros * 1000);
    next += 40 * PER_SECOND;
    stream(31, 10);

    assertThat(receiver.stats().packetsPlayedEarly()).isZero();
  }

  @Test
  void repairSymbolsThatFindNoRoomAreCounted() {
    stream(1, 10);
    for (int codeword = 0; codeword < 35; codeword++) {
      int first = Beacon.FIRST_SEQUENCE + next;
      next += 2;
      deliver(
          new Downstream.Parity(
              beacon(), codeword, 0, new Subset(new int[] {first, first + 1}, 2), new byte[8]));
    }

    assertThat(receiver.stats().packetsOverLimit()).isEqualTo(3);
  }

  @Test
  void theFirstDatagramsOfARestartedSenderThatFindNoRoomAreCounted() {
    stream(1, 10);
    session++;
    stream(1, PER_SECOND);

    assertThat(receiver.stats().sessions()).isEqualTo(2);
    assertThat(receiver.stats().packetsOverLimit()).isBetween(900L, 1000L);
  }

  private void stream(int seconds, int perSecond) {
    for (int left = seconds * perSecond; left > 0; left--) {
      nowMicros += 1_000_000 / perSecond;
      next++;
      deliver(new Downstream.Source(beacon(), new byte[1]));
    }
  }

  private Beacon beacon() {
    int clock = Beacon.FIRST_MICROS + (int) nowMicros;
    return new Beacon(session, clock, Beacon.FIRST_SEQUENCE + next, 30_000, false, false, null);
  }

  private void deliver(Downstream message) {
    receiver.handleDatagram(wire.encode(message), SENDER, nowMicros * 1000);
    receiver.handleWake(nowMicros * 1000);
    for (PlayoutEvent event; (event = receiver.pollOutput()) != null; ) {
      if (event instanceof PlayoutEvent.Play play) {
        delayMicros = Beacon.FIRST_MICROS + (int) nowMicros - play.packet().sentMicros();
      }
    }
  }
}
