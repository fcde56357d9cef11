package io.mendcast.sender.feedback;

import static io.mendcast.sender.Samples.MILLI;
import static io.mendcast.sender.Samples.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Beacon.Probe;
import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.Summary;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.sender.Samples;
import io.mendcast.sender.Sender;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.junit.jupiter.api.Test;

class OldReceiversTest {
  private static final Reception ALL_LOST = new Reception(true, 1, 8, 1);

  private final Wire wire = Wire.plain();
  private final List<Beacon> probes = new ArrayList<>();
  private Sender sender = new Sender(Samples.settings().compact(true).build(), Wire.plain(), 1);
  private long nowNanos;

  @Test
  void countsThemApartFromTheAudienceAlsoBehindAProxyUntilTheyFallSilent() throws Rejection {
    run(SECOND);
    report(1);
    answer(
        new Summary(
            last().session(), 2, 0, 0, List.of(new Cohort(5, ALL_LOST)), 0, List.of(), List.of()));

    assertThat(sender.stats().oldReceivers()).isEqualTo(6);
    assertThat(sender.stats().receivers()).isZero();
    assertThat(sender.stats().meanLoss()).isZero();
    assertThat(sender.stats().datagramsRejected()).isZero();
    run(40 * SECOND);
    assertThat(sender.stats().oldReceivers()).isZero();
  }

  @Test
  void letsAllAnswerWithinSecondsButThinsACrowd() throws Rejection {
    run(2 * SECOND);
    assertThat(probes.get(0).poll().thinning().news()).isLessThan(0.1);
    assertThat(last().poll().thinning().news()).isEqualTo(1);

    for (int receiver = 0; receiver < 1600; receiver++) {
      report(receiver);
    }
    run(SECOND);
    assertThat(last().poll().thinning().news()).isBetween(0.009, 0.011);
  }

  @Test
  void tellsThemOfTheEndSeveralTimes() throws Rejection {
    run(300 * MILLI);
    sender.handleEndOfInput(nowNanos);
    run(5 * SECOND);

    assertThat(sender.isFinished()).isTrue();
    assertThat(probes).filteredOn(Beacon::ended).hasSizeGreaterThan(3);
  }

  @Test
  void aPlainStreamHasNoProbesAndOneWithoutFeedbackNoPolls() throws Rejection {
    sender = new Sender(Samples.settings().build(), Wire.plain(), 1);
    run(3 * SECOND);
    assertThat(probes).isEmpty();

    sender = new Sender(Samples.settings().compact(true).feedback(false).build(), Wire.plain(), 1);
    run(3 * SECOND);
    assertThat(probes).isNotEmpty().allMatch(probe -> probe.poll() == null);
  }

  private Beacon last() {
    return probes.get(probes.size() - 1);
  }

  private void report(long receiver) {
    Lack lack = new Lack(false, 0, new BitSet(), List.of());
    answer(new Report(last().session(), receiver, 0, last().sentMicros(), 0, 1, ALL_LOST, lack));
  }

  private void answer(Feedback answer) {
    sender.handleDatagram(wire.encode(answer), Samples.GROUP, nowNanos);
  }

  private void run(long nanos) throws Rejection {
    long endNanos = nowNanos + nanos;
    for (long next = nowNanos; next <= endNanos; next = sender.nextWakeNanos()) {
      nowNanos = Math.max(nowNanos, next);
      sender.handleWake(nowNanos);
      for (Datagram each = sender.pollDatagram(); each != null; each = sender.pollDatagram()) {
        if (wire.decode(each.bytes()) instanceof Probe probe) {
          probes.add(probe.beacon());
        }
      }
    }
    nowNanos = endNanos;
  }
}
