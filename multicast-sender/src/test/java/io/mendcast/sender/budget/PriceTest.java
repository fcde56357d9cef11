package io.mendcast.sender.budget;

import static io.mendcast.selection.model.Allowance.FLOOR_PRICE;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PriceTest {
  /** Each window lasts a second, and earns so many rows. */
  private static final int INCOME = 5;

  private final Price price = new Price(3);

  @Test
  void parityIsFreeWhileWindowsWantLessThanTheyEarn() {
    pass(10, INCOME - 1);

    assertThat(price.at(0)).isEqualTo(FLOOR_PRICE);
  }

  @Test
  void theFirstPacketThatTheIncomeCannotBuySetsThePrice() {
    pass(10, 20);

    assertThat(price.at(0)).isBetween(15.0, 16.5);
  }

  @Test
  void aDebtRaisesThePriceAndSavingsLowerItUntilAllDemandIsMet() {
    pass(10, 20);

    assertThat(price.at(-9)).isGreaterThan(price.at(0));
    assertThat(price.at(15)).isBetween(10.0, 11.5);
    assertThat(price.at(100)).isEqualTo(FLOOR_PRICE);
  }

  @Test
  void oneOutageSetsNoPrice() {
    pass(5, 2);
    pass(1, 500);
    pass(2, 2);

    assertThat(price.at(0)).isEqualTo(FLOOR_PRICE);
  }

  @Test
  void thePriceGoesWhenTheHeavyLossHasPassed() {
    pass(10, 20);
    pass(20, 2);

    assertThat(price.at(0)).isEqualTo(FLOOR_PRICE);
  }

  /** Lets windows pass that each have use for rows worth 1 up to {@code wanted}. */
  private void pass(int windows, int wanted) {
    for (int i = 0; i < windows; i++) {
      IntStream.rangeClosed(1, wanted).forEach(worth -> price.record(worth, 1));
      price.openWindow(INCOME, 1);
    }
  }
}
