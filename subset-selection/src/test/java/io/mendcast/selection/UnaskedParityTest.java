package io.mendcast.selection;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.loss.LossModel;
import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.Plan;
import org.junit.jupiter.api.Test;

class UnaskedParityTest {
  private static final LossModel USUAL = LossModel.independent(0.05);

  @Test
  void aLargerGroupOrARiskThatTheRoundsFailGetsMoreParityAheadOfItsReports() {
    int few = ahead(100, USUAL, 8, 0, 100).parity();

    assertThat(ahead(100, USUAL, 1, 0, 100).parity()).isLessThan(few);
    assertThat(ahead(100, USUAL, 1000, 0, 100).parity()).isGreaterThan(few);
    assertThat(ahead(100, USUAL, 8, 0.1, 100).parity()).isGreaterThan(few);
  }

  @Test
  void aBudgetThatWouldLeaveManyUnservedWaitsForTheReports() {
    assertThat(ahead(100, USUAL, 100, 0, 5).parity()).isZero();
  }

  @Test
  void aSmallGroupOnAShortBudgetGetsNoRowThatItMayNotNeed() {
    assertThat(ahead(30, USUAL, 8, 0, 3).parity()).isZero();
  }

  @Test
  void aBudgetThatServesNearlyAllGoesAheadInAsFewCodewordsAsHoldIt() {
    Plan plan = ahead(170, new LossModel(0.2, 4), 100, 0, 80);

    assertThat(plan.repairs()).hasSize(1);
    assertThat(plan.parity()).isBetween(60, 80);
  }

  private static Plan ahead(int packets, LossModel loss, int receivers, double risk, int rows) {
    return UnaskedParity.beforeReports(packets, 700, loss, receivers, risk, Allowance.of(rows));
  }
}
