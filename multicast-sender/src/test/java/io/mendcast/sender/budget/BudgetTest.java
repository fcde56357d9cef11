package io.mendcast.sender.budget;

import static io.mendcast.sender.Samples.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class BudgetTest {
  private final Budget budget = new Budget(0.1, SECOND);

  @Test
  void holdsItsShareOfWhatWasSentLessWhatWasSpent() {
    assertThat(budget.bytes()).isZero();

    budget.earn(10_000);
    budget.spend(400);

    assertThat(budget.bytes()).isEqualTo(600);
  }

  @Test
  void aReserveIsNoPartOfTheSurplus() {
    budget.earn(10_000);
    budget.closeWindow(SECOND);
    assertThat(budget.surplusBytes()).isStrictlyBetween(0.0, budget.bytes());

    budget.spend(1000);
    assertThat(budget.surplusBytes()).isNegative();
  }

  @Test
  void savesUpNoMoreThanFiveSecondsEarn() {
    for (int second = 1; second <= 60; second++) {
      budget.earn(1_000_000);
      assertThat(budget.closeWindow(second * SECOND)).isCloseTo(100_000, within(1.0));
    }

    assertThat(budget.bytes()).isCloseTo(500_000, within(1.0));
  }

  @Test
  void aTinyBudgetMaySaveUpForAFewPackets() {
    for (int second = 1; second <= 600; second++) {
      budget.earn(1000);
      budget.closeWindow(second * SECOND);
    }

    assertThat(budget.bytes()).isEqualTo(12_000);
  }

  @Test
  void aSmallerShareShrinksTheSavingsAndALargerOneDoesNotGrowThem() {
    budget.earn(10_000);

    budget.setShare(0.05);
    assertThat(budget.bytes()).isCloseTo(500, within(0.01));

    budget.setShare(0.5);
    assertThat(budget.bytes()).isCloseTo(500, within(0.01));
  }
}
