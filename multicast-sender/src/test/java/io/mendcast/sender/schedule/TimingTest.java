package io.mendcast.sender.schedule;

import static io.mendcast.sender.Samples.MILLI;
import static io.mendcast.sender.Samples.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.mendcast.selection.loss.LossModel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimingTest {
  private static final LossModel USUAL = LossModel.independent(0.05);

  /** Values of {@link Conditions#caution}. */
  private static final double CHEAP = 1;

  private static final double DEAR = 0.01;

  private final Timing lan = Timing.steady(SECOND, 5 * MILLI, 2 * MILLI);

  @Test
  void onALanAWindowKeepsTimeForThreeRoundsAndAStall() {
    assertThat(lan.rounds(USUAL, CHEAP)).isEqualTo(3);
    assertThat(window(CHEAP)).isEqualTo(948 * MILLI - 3 * lan.roundNanos());
  }

  @Test
  void dearRepairLengthensTheWindowAndMakesDoWithFewerRoundsButNotWithOne() {
    Timing far = Timing.steady(SECOND, 5 * MILLI, 100 * MILLI);

    assertThat(window(DEAR)).isGreaterThan(window(CHEAP));
    assertThat(far.rounds(USUAL, DEAR)).isStrictlyBetween(1, far.rounds(USUAL, CHEAP));
  }

  @Test
  void aStallThatIsOverIsSoonForgotten() {
    for (int poll = 1; poll <= 16; poll++) {
      lan.handleAnswer(poll, (poll <= 12 ? 300 : 2) * MILLI);
    }

    assertThat(lan.roundTripNanos()).isEqualTo(2 * MILLI);
  }

  @Test
  void higherLossAddsRounds() {
    assertThat(lan.rounds(LossModel.independent(0.2), CHEAP)).isEqualTo(7);
    assertThat(lan.rounds(LossModel.independent(0.9), CHEAP)).isEqualTo(lan.roundsThatFit());
  }

  @ParameterizedTest
  @CsvSource({"100, 3", "200, 2", "400, 1", "500, 0"})
  void roundsTakeAtMostHalfOfTheLatency(long roundTripMillis, int rounds) {
    Timing timing = Timing.steady(SECOND, 5 * MILLI, roundTripMillis * MILLI);

    assertThat(timing.rounds(USUAL, CHEAP)).isEqualTo(rounds);
  }

  @Test
  void eachRoundThatFitsLowersTheRiskThatLostParityStaysLost() {
    assertThat(lan.riskWithin(lan.roundNanos() - 1, USUAL)).isEqualTo(1);
    assertThat(lan.riskWithin(lan.roundNanos(), USUAL)).isBetween(0.05, 0.1);
    assertThat(lan.riskWithin(3 * lan.roundNanos(), USUAL)).isLessThan(0.001);
  }

  @Test
  void aSlowLinkShortensTheWindowByTheTimeForItsRows() {
    Timing paced = new Timing(SECOND, 5 * MILLI);

    assertThat(paced.windowNanos(3, USUAL, 10, CHEAP))
        .isEqualTo(paced.windowNanos(3, USUAL, 0, CHEAP) - 50 * MILLI);
  }

  @Test
  void followsThePaceOfTheStream() {
    Timing timing = new Timing(SECOND, 0);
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
    assertThat(window(CHEAP)).isEqualTo(798 * MILLI - 3 * lan.roundNanos());
  }

  @Test
  void roundsComeBackWithTheFirstQuickAnswerAfterALongStall() {
    for (int poll = 1; poll <= 12; poll++) {
      lan.handleAnswer(poll, 900 * MILLI);
    }
    assertThat(lan.rounds(USUAL, CHEAP)).isZero();

    lan.handleAnswer(13, 2 * MILLI);

    assertThat(lan.rounds(USUAL, CHEAP)).isEqualTo(3);
  }

  private long window(double caution) {
    return lan.windowNanos(3, USUAL, 0, caution);
  }
}
