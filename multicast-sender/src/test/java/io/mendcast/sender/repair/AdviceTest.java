package io.mendcast.sender.repair;

import static io.mendcast.sender.Samples.MILLI;
import static io.mendcast.sender.Samples.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.schedule.Timing;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AdviceTest {
  /** One packet each 10 ms. */
  private static final double BITS_PER_SECOND = 1316 * 8 * 100;

  @ParameterizedTest
  @CsvSource({"0.05, 2", "0.2, 2", "0.05, 150", "0.05, 900"})
  void countsOnTheRoundsAndTheWindowThatTheSenderWillHave(double loss, long roundTripMillis) {
    Timing timing = Timing.steady(SECOND, 10 * MILLI, roundTripMillis * MILLI);
    LossModel model = LossModel.independent(loss);
    long windowNanos = timing.windowNanos(timing.rounds(model, 1), model, 0, 1);

    Advice advice = advice(8, loss, roundTripMillis);

    assertThat(advice.rounds()).isEqualTo(timing.rounds(model, 1));
    assertThat(advice.windowPackets()).isEqualTo(windowNanos / (10 * MILLI));
  }

  @Test
  void moreReceiversOrFewerRoundsNeedALargerBudget() {
    double few = advice(2, 0.05, 2).repairBudget();

    assertThat(few).isGreaterThan(0.05);
    assertThat(advice(1000, 0.05, 2).repairBudget()).isGreaterThan(few);
    assertThat(advice(2, 0.05, 900).repairBudget()).isGreaterThan(few);
  }

  private static Advice advice(int receivers, double loss, long roundTripMillis) {
    return Advice.of(
        receivers,
        LossModel.independent(loss),
        Duration.ofSeconds(1),
        Duration.ofMillis(roundTripMillis),
        BITS_PER_SECOND);
  }
}
