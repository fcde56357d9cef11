package io.mendcast.sender;

import static io.mendcast.sender.Samples.MILLI;
import static io.mendcast.sender.Samples.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.ts.TsFramer;
import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.Subset;
import io.mendcast.protocol.steering.Encoded;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.selection.Scheme;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.view.SenderView;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The whole engine, against one scripted receiver that answers every poll at once. */
class SenderTest {
  private static final int DATAGRAM_BYTES = 7 * TsFramer.PACKET_BYTES;

  private final Wire wire = Wire.plain();
  private final byte[] clip = Samples.clip();
  private final List<Downstream.Parity> parity = new ArrayList<>();
  private final BitSet lacking = new BitSet();
  private Sender sender;
  private Runnable afterRow = () -> {};
  private long nowNanos;
  private int answeredPoll = -1;

  @Test
  void aReportedLossIsRepairedWithinTheLatency() throws Rejection {
    sender = new Sender(Samples.settings().build(), Wire.plain(), 1);
    lacking.set(3);

    stream(1000);

    assertThat(parity).hasSize(1);
    Subset subset = parity.get(0).subset();
    assertThat(IntStream.range(0, subset.size()).map(subset::sequence))
        .contains(PacketLog.sequence(3));
  }

  @Test
  void aRowThatTheBudgetNoLongerPaysForIsNotCountedAsSent() throws Rejection {
    sender = new Sender(Samples.settings().build(), Wire.plain(), 1);
    lacking.set(3, 8);
    afterRow = () -> sender.reconfigure(Samples.settings().repairBudget(0).build());

    stream(1000);

    assertThat(parity).hasSize(1);
    assertThat(sender.view(nowNanos).windows().get(0).parity()).isOne();
  }

  @Test
  void theFirstLookShowsDamageFromBeforeAnyoneLooked() throws Rejection {
    sender = new Sender(Samples.settings().repairBudget(0).build(), Wire.plain(), 1);
    lacking.set(1);

    stream(4000);

    SenderView view = sender.view(nowNanos);
    assertThat(view.windows().get(0).losses().get(0)).startsWith("-x-");
    assertThat(view.framesIntact()).isStrictlyBetween(0.9, 1.0);
    assertThat(view.receivers().get(0).address()).isNotNull();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 60})
  void aSmallBudgetCountsAsShortUntilAWindowHasShownOtherwiseWheneverTheStreamBegins(
      int waitSeconds) throws Rejection {
    sender = new Sender(Samples.settings().repairBudget(0.05).build(), Wire.plain(), 1);
    runUntil(waitSeconds * SECOND);

    stream(500);
    assertThat(sender.view(nowNanos).budgetShort()).isTrue();

    stream(2500);
    assertThat(sender.view(nowNanos).budgetShort()).isFalse();
  }

  @Test
  void anEncoderLearnsWhatHasArrivedEvenWithoutRoundsOfRepair() throws Rejection {
    sender =
        new Sender(
            Samples.settings()
                .latency(Duration.ofMillis(100))
                .scheme(Scheme.NONE)
                .encodedRate(3e6)
                .build(),
            Wire.plain(),
            1);

    byte[] frame = Arrays.copyOf(clip, DATAGRAM_BYTES);

    for (int frames = 0; frames < 60; frames++) {
      sender.handleEncoded(new Encoded(frame, 1, true), nowNanos);
      runUntil(nowNanos + 33 * MILLI);
    }

    long checkedFrames = sender.guidance(nowNanos).damage().checkedTs() / 7;
    assertThat(checkedFrames).isBetween(55L, 60L);
  }

  /** Feeds the clip in a loop, a packet each 5 ms. */
  private void stream(int millis) throws Rejection {
    for (int packet = 0; packet < millis / 5; packet++) {
      int at = packet % (clip.length / DATAGRAM_BYTES) * DATAGRAM_BYTES;
      sender.handleInput(clip, at, DATAGRAM_BYTES, nowNanos);
      runUntil(nowNanos + 5 * MILLI);
    }
  }

  private void runUntil(long endNanos) throws Rejection {
    for (receive(); sender.nextWakeNanos() <= endNanos; receive()) {
      nowNanos = Math.max(nowNanos, sender.nextWakeNanos());
      sender.handleWake(nowNanos);
    }
    nowNanos = endNanos;
  }

  private void receive() throws Rejection {
    for (Datagram each = sender.pollDatagram(); each != null; each = sender.pollDatagram()) {
      if (!(wire.decode(each.bytes()) instanceof Downstream message)) {
        continue;
      }
      if (message instanceof Downstream.Parity row) {
        parity.add(row);
        lacking.clear();
        afterRow.run();
      }
      Beacon beacon = message.beacon();
      if (beacon.poll() != null && beacon.poll().id() != answeredPoll) {
        answeredPoll = beacon.poll().id();
        sender.handleDatagram(wire.encode(report(beacon)), Samples.GROUP, nowNanos);
      }
    }
  }

  private Report report(Beacon beacon) {
    Poll poll = beacon.poll();
    int firstOpen = poll.end() - poll.open() - PacketLog.sequence(0);
    boolean open = poll.open() > 0 && lacking.nextSetBit(firstOpen) >= 0;
    Lack lack = new Lack(open, PacketLog.sequence(0), lacking, List.of());
    return new Report(
        beacon.session(), 1, poll.id(), beacon.sentMicros(), 0, 1, Reception.UNMEASURED, lack);
  }
}
