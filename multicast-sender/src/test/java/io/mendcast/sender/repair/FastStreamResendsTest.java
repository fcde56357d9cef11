package io.mendcast.sender.repair;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.Plan;
import io.mendcast.sender.Samples;
import io.mendcast.sender.feedback.OpenLosses;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.Scope;
import java.util.Collections;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FastStreamResendsTest {
  private static final int FAST = FastStreamResends.MIN_OPEN_PACKETS;

  private final SenderSettings settings = Samples.settings().build();

  @Test
  void allThatOneReceiverOfAFastStreamLacksIsResentIfTheBudgetIsAmple() {
    Plan plan = FastStreamResends.ofAll(losses(FAST, 1, 3), settings, false, Allowance.of(3));

    assertThat(plan.repairs())
        .map(Plan.Repair::packets)
        .containsExactly(new int[] {0}, new int[] {1}, new int[] {2});
  }

  @ParameterizedTest
  @CsvSource({"1023, 1, false, 3", "1024, 2, false, 3", "1024, 1, true, 3", "1024, 1, false, 2"})
  void otherwiseThereIsAChoiceToMake(int open, int receivers, boolean budgetShort, int parity) {
    assertThat(
            FastStreamResends.ofAll(
                losses(open, receivers, 3), settings, budgetShort, Allowance.of(parity)))
        .isNull();
  }

  @ParameterizedTest
  @CsvSource({
    "1024, 1, 512, false, true",
    "1023, 1, 512, false, false",
    "1024, 2, 512, false, false",
    "1024, 1, 513, false, false",
    "1024, 1, 512, true, false"
  })
  void theChoiceIsGreedyOnlyForTheSoleReceiverOfAFastStream(
      int open, int audience, int lost, boolean dropFrames, boolean greedy) {
    SenderSettings chosen = Samples.settings().dropFrames(dropFrames).build();

    assertThat(FastStreamResends.areChosenGreedily(losses(open, 1, lost), chosen, audience))
        .isEqualTo(greedy);
  }

  private static OpenLosses losses(int open, int receivers, int lostEach) {
    int[] lost = IntStream.range(0, lostEach).toArray();
    OpenLosses.Receiver receiver =
        new OpenLosses.Receiver(Samples.report(1, lost).entries().get(0), 1, 0, lost);
    return new OpenLosses(
        new Scope(0, 0, open), Collections.nCopies(receivers, receiver), false, Map.of());
  }
}
