package io.mendcast.sender.budget;

import static io.mendcast.sender.Samples.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class BudgetTest {
  private final Budget budget = new Budget(0.1, SECOND);

  @Test
  void neverSpendsMoreThanItsShareOfWhatWasSent() {
    assertThat(budget.trySpend(1)).isFalse();

    budget.earn(10_000);

    assertThat(budget.trySpend(1001)).isFalse();
    assertThat(budget.trySpend(1000)).isTrue();
    assertThat(budget.trySpend(1)).isFalse();
  }

  @Test
  void savesUpNoMoreThanFiveSecondsEarn() {
    for (int second = 1; second <= 60; second++) {
      budget.earn(1_000_000);
      budget.closeWindow(second * SECOND);
    }

    assertThat(budget.windowIncomeBytes()).isCloseTo(100_000, within(1.0));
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

  @Test
  void bytesThatWereLeftOutGoToRepairWithTheirShare() {
    budget.earnUnsent(1000);

    assertThat(budget.bytes()).isCloseTo(1100, within(0.01));
  }

  @Test
  void staysShortForThreeLatenciesAfterAShortfall() {
    budget.noteShortfall(10 * SECOND);
    assertThat(budget.isShort()).isTrue();

    budget.closeWindow(13 * SECOND - 1);
    assertThat(budget.isShort()).isTrue();

    budget.closeWindow(13 * SECOND);
    assertThat(budget.isShort()).isFalse();
  }

  @Test
  void startsShortOnlyUnderTwiceTheAssumedLoss() {
    budget.start(0.05, 0);
    assertThat(budget.isShort()).isFalse();

    budget.start(0.06, 0);
    assertThat(budget.isShort()).isTrue();
  }
}
