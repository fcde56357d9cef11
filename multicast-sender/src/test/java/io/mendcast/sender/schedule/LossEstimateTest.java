package io.mendcast.sender.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.message.Reception;
import io.mendcast.sender.settings.Objective;
import java.util.List;
import org.junit.jupiter.api.Test;

class LossEstimateTest {
  private final LossEstimate room =
      LossEstimate.of(
          List.of(
              new Cohort(3, Reception.UNMEASURED),
              new Cohort(6, losing(0.02)),
              new Cohort(3, losing(0.05)),
              new Cohort(1, losing(0.6))));

  @Test
  void oneHopelessReceiverCountsInTheMeanButNotInWhatIsPlannedFor() {
    assertThat(room.receivers()).isEqualTo(10);
    assertThat(room.meanLoss()).isCloseTo(0.087, within(1e-9));
    assertThat(room.typical().rate()).isCloseTo(0.03, within(1e-9));
    assertThat(room.bad().rate()).isEqualTo(0.05);
  }

  @Test
  void aReceiverCountsForLessOnceItsLossIsBeyondBothItsPeersAndTheBudget() {
    assertThat(room.weight(losing(0.05), Objective.AVERAGE, 0.03)).isEqualTo(1);
    assertThat(room.weight(losing(0.6), Objective.AVERAGE, 0.3)).isCloseTo(0.125, within(1e-9));
    assertThat(room.weight(losing(0.6), Objective.AVERAGE, 0.7)).isEqualTo(1);
  }

  private static Reception losing(double loss) {
    return new Reception(true, loss, 1, 0);
  }
}
