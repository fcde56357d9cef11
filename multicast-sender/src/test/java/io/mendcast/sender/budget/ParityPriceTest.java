package io.mendcast.sender.budget;

import static io.mendcast.sender.Samples.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.Plan;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ParityPriceTest {
  private static final int INCOME = 5;
  private static final double ENDLESS = Double.POSITIVE_INFINITY;

  private final ParityPrice price = new ParityPrice(SECOND);
  private int windows;

  @Test
  void parityIsFreeWhileWindowsWantLessThanTheyEarn() {
    pass(10, INCOME - 1);

    assertThat(price.at(0, ENDLESS)).isEqualTo(Allowance.FLOOR_PRICE);
  }

  @Test
  void theFirstPacketThatTheIncomeCannotBuySetsThePrice() {
    pass(10, 20);

    // Each window can buy those worth 20 down to 17, and has part of one more.
    assertThat(price.at(0, ENDLESS)).isEqualTo(16);
  }

  @Test
  void savingsLowerThePriceUntilAllDemandIsMet() {
    pass(10, 20);

    assertThat(price.at(15, ENDLESS)).isEqualTo(11);
    assertThat(price.at(100, ENDLESS)).isEqualTo(Allowance.FLOOR_PRICE);
  }

  @Test
  void aStreamThatWaitsForTheLinkRaisesThePriceWhateverIsSaved() {
    pass(10, 20);

    assertThat(price.at(100, 0)).isBetween(15.0, 16.0);
    assertThat(price.at(100, -20)).isGreaterThan(price.at(100, 0));
  }

  @Test
  void oneOutageSetsNoPrice() {
    pass(5, 2);
    pass(1, 500);
    pass(2, 2);

    assertThat(price.at(0, ENDLESS)).isEqualTo(Allowance.FLOOR_PRICE);
  }

  @Test
  void thePriceGoesWhenTheHeavyLossHasPassed() {
    pass(10, 20);
    pass(10, 2);

    assertThat(price.at(0, ENDLESS)).isEqualTo(Allowance.FLOOR_PRICE);
  }

  @Test
  void laterRoundsMaySpendWhatTheFirstKeptInHand() {
    pass(10, 20);
    double first = price.at(0, ENDLESS);

    price.record(plan(0, 20));

    assertThat(price.at(0, ENDLESS)).isLessThan(first);
  }

  @Test
  void packetsThatWereOnlyPutOffToALaterRoundCountOnce() {
    for (int i = 0; i < 10; i++) {
      price.record(plan(2, INCOME - 1));
      price.record(plan(2, 2));
      price.openWindow(windows++ * SECOND, INCOME);
    }

    assertThat(price.at(0, ENDLESS)).isEqualTo(Allowance.FLOOR_PRICE);
  }

  /** Lets so many windows of a second pass, and opens the next. */
  private void pass(int count, int wanted) {
    for (int i = 0; i < count; i++) {
      price.record(plan(0, wanted));
      price.openWindow(windows++ * SECOND, INCOME);
    }
  }

  /**
   * Returns a plan that sends so many packets, and wants packets worth {@code wanted} down to 1.
   */
  private static Plan plan(int sent, int wanted) {
    List<Double> demand =
        IntStream.range(0, wanted).mapToObj(each -> (double) (wanted - each)).toList();
    return new Plan(Plan.resending(IntStream.range(0, sent).toArray()).repairs(), demand, false);
  }
}
