package io.mendcast.selection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.DamageModel;
import io.mendcast.selection.model.Losses;
import io.mendcast.selection.search.Resends;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResendsTest {
  /** A loss damages its own frame and all that follow, up to the 100th. */
  private static final DamageModel CHAIN = Problems.chain(100, 1);

  @ParameterizedTest
  @CsvSource({"5, 3, 3", "20, 3, 2", "60, 3, 0", "5, 1, 1"})
  void packetsAreResentWhileTheyRemoveMoreDamageThanTheirPrice(double price, int most, int sent) {
    int[] lost = {0, 50, 90};

    Resends resends =
        Resends.worthSending(
            CHAIN, List.of(Losses.of(0, lost)), lost, new Allowance(most, most, n -> price));

    assertThat(resends.packets()).isEqualTo(Arrays.copyOf(lost, sent));
    assertThat(resends.demand()).map(Math::round).containsExactly(50L, 40L, 10L);
  }

  @Test
  void aPacketThatGainsLittleAloneIsResentForTheSakeOfTheNext() {
    int[] lost = {0, 1};

    Resends resends =
        Resends.worthSending(
            CHAIN, List.of(Losses.of(0, lost)), lost, new Allowance(2, 2, n -> 20));

    assertThat(resends.packets()).isEqualTo(lost);
  }

  @Test
  void theGainAddsUpOverReceiversAsFarAsTheResendReachesThem() {
    List<Losses> receivers = List.of(Losses.of(0, 0), Losses.of(0.5, 0));

    assertThat(Resends.worthSending(CHAIN, receivers, new int[] {0}, Allowance.of(1)).gain())
        .isCloseTo(150, within(0.1));
  }
}
