package io.mendcast.sender.schedule;

import static io.mendcast.sender.Samples.MILLI;
import static io.mendcast.sender.Samples.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimingTest {
  private final Timing lan = Timing.steady(SECOND, 5 * MILLI, 2 * MILLI);

  @Test
  void onALanAWindowTakesNineTenthsOfTheLatencyAndGetsFiveRounds() {
    assertThat(lan.rounds(0.05)).isEqualTo(5);
    assertThat(lan.windowNanos(5, 0.05, Timing.Margin.AMPLE_BUDGET)).isEqualTo(898 * MILLI);
  }

  @Test
  void aShortBudgetLengthensTheWindowAndAColdStartShortensIt() {
    assertThat(lan.windowNanos(5, 0.05, Timing.Margin.SHORT_BUDGET))
        .isEqualTo(lan.repairableNanos() - 3 * lan.roundNanos());
    assertThat(lan.windowNanos(5, 0.05, Timing.Margin.COLD_START)).isEqualTo(748 * MILLI);
  }

  @Test
  void higherLossAddsRounds() {
    assertThat(lan.rounds(0.2)).isEqualTo(7);
    assertThat(lan.rounds(0.9)).isEqualTo(10);
  }

  @ParameterizedTest
  @CsvSource({"100, 3", "200, 2", "400, 1", "500, 0"})
  void roundsTakeAtMostHalfOfTheLatency(long roundTripMillis, int rounds) {
    Timing timing = Timing.steady(SECOND, 5 * MILLI, roundTripMillis * MILLI);

    assertThat(timing.rounds(0.05)).isEqualTo(rounds);
  }

  @Test
  void followsThePaceOfTheStream() {
    Timing timing = new Timing(SECOND);
    for (int packet = 0; packet < 500; packet++) {
      timing.handlePacket(packet * MILLI);
    }

    assertThat(timing.intervalNanos()).isCloseTo(MILLI, within(1000L));
  }

  @Test
  void theSlowestAnswerToEachPollCounts() {
    for (int poll = 1; poll <= 12; poll++) {
      lan.handleAnswer(poll, 2 * MILLI);
      lan.handleAnswer(poll, 30 * MILLI);
    }

    assertThat(lan.roundTripNanos()).isEqualTo(30 * MILLI);
  }

  @Test
  void oneStallShortensTheWindowButDoesNotLengthenTheRounds() {
    for (int poll = 1; poll <= 12; poll++) {
      lan.handleAnswer(poll, poll == 6 ? 100 * MILLI : 2 * MILLI);
    }

    assertThat(lan.roundTripNanos()).isEqualTo(2 * MILLI);
    assertThat(lan.windowNanos(5, 0.05, Timing.Margin.AMPLE_BUDGET)).isEqualTo(698 * MILLI);
  }

  @Test
  void roundsComeBackWithTheFirstQuickAnswerAfterALongStall() {
    for (int poll = 1; poll <= 12; poll++) {
      lan.handleAnswer(poll, 900 * MILLI);
    }
    assertThat(lan.rounds(0.05)).isZero();

    lan.handleAnswer(13, 2 * MILLI);

    assertThat(lan.rounds(0.05)).isEqualTo(5);
  }
}
