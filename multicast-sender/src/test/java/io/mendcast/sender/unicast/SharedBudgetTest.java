package io.mendcast.sender.unicast;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.sender.unicast.SharedBudget.Account;
import org.junit.jupiter.api.Test;

class SharedBudgetTest {
  private static final double NO_LIMIT = 1e9;

  private final SharedBudget budget = new SharedBudget();
  private final Account modest = budget.open();
  private final Account needy = budget.open();
  private final Account greedy = budget.open();

  @Test
  void whatOneDoesNotNeedIsSharedEquallyByTheOthers() {
    modest.need(100);
    needy.need(5000);
    greedy.need(1_000_000);
    budget.earn(3100, NO_LIMIT);
    greedy.spend(1500);

    assertThat(modest.bytes()).isEqualTo(100);
    assertThat(needy.bytes()).isEqualTo(1500);
    assertThat(greedy.bytes()).isZero();
  }

  @Test
  void whatNobodyNeedsIsSpentOnceByWhoeverAsksFirst() {
    budget.earn(1000, NO_LIMIT);
    needy.spend(700);

    assertThat(modest.bytes()).isEqualTo(300);
  }

  @Test
  void tokensThatAreNoLongerNeededGoToTheOthers() {
    modest.need(1000);
    needy.need(5000);
    greedy.need(1000);
    budget.earn(3000, NO_LIMIT);
    modest.need(0);
    greedy.close();

    assertThat(needy.bytes()).isEqualTo(3000);
  }

  @Test
  void savingsAreLimited() {
    greedy.need(1_000_000);
    budget.earn(1_000_000, 2000);

    assertThat(modest.bytes()).isEqualTo(2000);
    assertThat(greedy.bytes()).isEqualTo(4000);
  }
}
