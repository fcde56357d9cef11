package io.mendcast.sender.rate;

import static io.mendcast.sender.Samples.MILLI;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The stream has 20 datagrams of 10,000 bits in each batch of 100 ms. */
class PathEstimateTest {
  private static final double STREAM_RATE = 2e6;

  private final PathEstimate path = new PathEstimate();
  private int batch;

  @Test
  void silencesThatReceiversShareShowAHoldAndTheBurstsItsRate() {
    run(24, PathEstimateTest::held, PathEstimateTest::held);

    assertThat(path.hold().periodNanos()).isCloseTo(200 * MILLI, within(MILLI));
    assertThat(path.hold().silenceNanos()).isCloseTo(135 * MILLI, within(MILLI));
    assertThat(path.hold().multicastRate()).isCloseTo(6e6, withinPercentage(2));

    run(100, PathEstimateTest::calm, PathEstimateTest::calm);
    assertThat(path.hold()).isNull();
  }

  @Test
  void silencesAtDifferentTimesAreNoHold() {
    run(24, PathEstimateTest::held, at -> at % 2 == 1 ? sample(at, 0, 0.17, 0.135, 0) : calm(at));

    assertThat(path.hold()).isNull();
  }

  @Test
  void aHostThatStallsTwiceShowsNoHold() {
    assertThat(Hold.in(List.of(held(0), held(1), held(2), held(3)))).isNull();
  }

  @Test
  void aQueueShowsTheLinksRateAndThePaceLetsItDrainAndThenLooksForMore() {
    run(10, PathEstimateTest::queued, PathEstimateTest::queued);
    assertThat(path.capacity()).isCloseTo(1.6e6, withinPercentage(1));
    assertThat(path.pace()).isLessThan(path.capacity());

    run(30, PathEstimateTest::calm, PathEstimateTest::calm);
    assertThat(path.pace()).isGreaterThan(path.capacity());

    run(200, PathEstimateTest::calm, PathEstimateTest::calm);
    assertThat(path.capacity()).isInfinite();
  }

  @Test
  void aQueueThatOnlyHalfOfThePanelSeesIsNotThePaths() {
    run(10, PathEstimateTest::queued, PathEstimateTest::calm);

    assertThat(path.capacity()).isInfinite();
  }

  @ParameterizedTest
  @CsvSource({"5, 2e6", "0, 1.5e6"})
  void whatAFullQueueDropsHasNotPassedTheLinkButWhatIsAlwaysLostHas(int usualLost, double rate) {
    List<Sample> samples =
        IntStream.range(0, 20)
            .mapToObj(
                at -> at < 10 ? sample(at, 0, 0.1, 0, usualLost) : sample(at, 50_000, 0.1, 0, 5))
            .toList();

    assertThat(QueuedRate.in(samples).rate()).isCloseTo(rate, withinPercentage(1));
  }

  @Test
  void aDelayThatJumpsIsALongerRouteAndNoQueue() {
    run(20, at -> sample(at, at < 10 ? 0 : 50_000, 0.1, at == 9 ? 0.05 : 0, 0));

    assertThat(path.capacity()).isInfinite();
  }

  /** Lets so many batches reach a panel, of which each member has its own way of seeing them. */
  @SafeVarargs
  private void run(int batches, IntFunction<Sample>... panel) {
    for (int end = batch + batches; batch < end; batch++) {
      for (int member = 0; member < panel.length; member++) {
        path.add(member, panel[member].apply(batch), batch * 100 * MILLI);
      }
      path.update(STREAM_RATE, batch * 100 * MILLI);
    }
  }

  private static Sample calm(int batch) {
    return sample(batch, 0, 0.1, 0, 0);
  }

  /** Two batches come in a burst of 65 ms, after a silence of 135 ms. */
  private static Sample held(int batch) {
    return batch % 2 == 0 ? sample(batch, 0, 0.17, 0.135, 0) : sample(batch, 0, 0.03, 0, 0);
  }

  private static Sample queued(int batch) {
    return sample(batch, batch * 25_000, 0.125, 0, 0);
  }

  private static Sample sample(int batch, int delayMicros, double seconds, double stall, int lost) {
    return new Sample(
        batch,
        delayMicros,
        seconds,
        1e4 * (20 - lost),
        STREAM_RATE,
        20,
        lost,
        0,
        0,
        stall,
        2e5,
        2e5);
  }
}
