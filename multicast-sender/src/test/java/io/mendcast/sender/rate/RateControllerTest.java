package io.mendcast.sender.rate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.message.Beacon.Stamp;
import io.mendcast.sender.Samples;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The controller on model links, which carry an even flow and know no chance. */
class RateControllerTest {
  private static final double NEEDED = 8e6;
  private static final double SECONDS = Batches.BATCH_NANOS / 1e9;
  private static final int DATAGRAM_BITS = 10_000;

  /** The way to one receiver. */
  private static final class Path {
    double capacity = Double.POSITIVE_INFINITY;
    double maxQueueSeconds = 0.3;
    double randomLoss;
    double delaySeconds;
    private double queueSeconds;

    Sample carry(long batch, double rate) {
      double before = queueSeconds;
      queueSeconds =
          Math.max(0, Math.min(maxQueueSeconds, before + SECONDS * (rate / capacity - 1)));
      double seconds = Math.max(1e-3, SECONDS + queueSeconds - before);
      double bits = Math.min(rate * SECONDS, capacity * seconds) * (1 - randomLoss);
      int sent = (int) Math.round(rate * SECONDS / DATAGRAM_BITS);
      int lost = sent - (int) Math.round(bits / DATAGRAM_BITS);
      // The clocks differ by so much that the delay wraps.
      int delayMicros = Integer.MAX_VALUE - 1000 + (int) (1e6 * (delaySeconds + before));
      return new Sample(
          batch,
          delayMicros,
          seconds,
          bits,
          rate,
          sent,
          lost,
          0,
          0,
          0,
          rate * SECONDS,
          rate * SECONDS);
    }
  }

  private final Batches batches = new Batches(Samples.settings().encodedRate(1e6).build(), 0);
  private final RateController controller = new RateController(batches);
  private final List<Path> paths = Stream.generate(Path::new).limit(3).toList();
  private final List<Double> rates = new ArrayList<>();
  private List<Sample> arrived = List.of();
  private long batch;

  @Test
  void cutsToJustUnderWhatAFullLinkDeliversBeforeItsRandomLoss() {
    paths.forEach(path -> path.randomLoss = 0.1);
    run(2);
    paths.forEach(path -> path.capacity = 3e6);
    run(1);

    assertThat(controller.rate()).isCloseTo(0.9 * 3e6, withinPercentage(3));
    assertThat(controller.takeDrainNanos()).isPositive();
  }

  @Test
  void followsAPolicerThatShowsNoQueue() {
    paths.forEach(path -> path.maxQueueSeconds = 0);
    run(2);
    paths.forEach(path -> path.capacity = 3e6);
    run(2);
    rates.clear();
    run(20);

    assertThat(rates).allMatch(rate -> rate > 0.85 * 3e6 && rate < 1.15 * 3e6);
  }

  @Test
  void takesACutBackIfHeavyLossGoesOnAllTheSame() {
    run(2);
    paths.forEach(path -> path.randomLoss = 0.45);
    run(3);
    assertThat(rates).anyMatch(rate -> rate < 0.6 * NEEDED);

    rates.clear();
    run(20);
    assertThat(rates).containsOnly(NEEDED);
  }

  @Test
  void followsOneSlowReceiverDownToHalfAndNoFurther() {
    run(2);
    paths.get(1).capacity = 0.7 * NEEDED;
    run(2);
    assertThat(controller.rate()).isBetween(0.6 * NEEDED, 0.7 * NEEDED);

    for (double share : new double[] {0.58, 0.45, 0.3, 0.1}) {
      paths.get(1).capacity = share * NEEDED;
      run(3);
    }
    assertThat(rates).allMatch(rate -> rate >= 0.5 * NEEDED);
  }

  @Test
  void ignoresOneReceiversLossAndALongerRoute() {
    run(2);
    paths.get(0).randomLoss = 0.6;
    run(3);
    paths.forEach(path -> path.delaySeconds = 0.3);
    run(5);

    assertThat(controller.rate()).isInfinite();
  }

  @Test
  void receiversThatAreSlowOnlyWhileTheyStartAreNotFollowed() {
    paths.forEach(path -> path.capacity = 3e6);
    run(1);
    paths.forEach(path -> path.capacity = Double.POSITIVE_INFINITY);
    run(5);

    assertThat(rates).containsOnly(NEEDED);
  }

  @Test
  void stopsGrowingWhileAQueueMayBeForming() {
    paths.forEach(path -> path.capacity = 3e6);
    run(3);
    paths.forEach(path -> path.capacity = Double.POSITIVE_INFINITY);
    run(3);
    paths.forEach(path -> path.delaySeconds = 0.015);
    run(1);
    double held = controller.rate();
    run(2);

    assertThat(controller.rate()).isEqualTo(held);
  }

  @Test
  void forgetsALimitThatHasLongGone() {
    paths.forEach(path -> path.capacity = 3e6);
    run(3);
    assertThat(controller.rate()).isLessThan(3e6);

    paths.forEach(path -> path.capacity = Double.POSITIVE_INFINITY);
    run(18);
    assertThat(controller.rate()).isInfinite();
  }

  @Test
  void asksAtMostAboutSixteenReceiversAndNoneBeforeTheyAreCounted() {
    assertThat(Stream.of(0, 1, 16, 17, 1000, 100_000_000).map(Panel::bitsFor))
        .containsExactly(Stamp.NO_PANEL, 0, 0, 1, 6, 14);
  }

  private void run(int seconds) {
    for (int i = 0; i < seconds / SECONDS; i++) {
      long nowNanos = ++batch * Batches.BATCH_NANOS;
      double rate = Math.min(NEEDED, controller.rate());
      rates.add(rate);
      batches.handleSent(
          (int) (rate * SECONDS / Byte.SIZE),
          1,
          batches.stamp(0, Datagram.NO_LANE, nowNanos),
          nowNanos);
      // A batch is heard of once the next has begun.
      for (int receiver = 0; receiver < arrived.size(); receiver++) {
        controller.handle(receiver, arrived.get(receiver), NEEDED, nowNanos);
      }
      arrived = paths.stream().map(path -> path.carry(batch, rate)).toList();
    }
  }
}
