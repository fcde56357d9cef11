package io.mendcast.sender.budget;

import static io.mendcast.selection.model.Allowance.FLOOR_PRICE;
import static io.mendcast.sender.Samples.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.Plan;
import io.mendcast.sender.Parts;
import io.mendcast.sender.Samples;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The stream has 100 datagrams a second, and each window lasts a second. */
class SpendingTest {
  private static final int BYTES = 1358;

  /** Takes 105 datagrams a second. */
  private static final double NARROW = 105 * 1400 * 8;

  private Parts parts = new Parts(Samples.settings().repairBudget(0.05).unicastBudget(0.5));
  private long nowNanos;

  @Test
  void parityAndResendsEachGetTheirOwnBudgetAndNoMore() {
    assertThat(parity().parity()).isZero();

    parts.spending.earn(100 * BYTES, 0);
    parts.spending.spendOnResend(10 * BYTES);

    assertThat(parity().parity()).isEqualTo(5);
    assertThat(resends().parity()).isEqualTo(40);
  }

  @Test
  void bytesThatWereLeftOutGoToRepairWithTheirShare() {
    parts.spending.earnUnsent(1000);

    assertThat(parts.spending.parityBytes()).isCloseTo(1050, within(0.01));
  }

  @ParameterizedTest
  @CsvSource({"0.11, false", "0.09, true"})
  void parityStartsDearOnlyUnderTwiceTheAssumedLoss(double budget, boolean dear) {
    assertThat(new Parts(Samples.settings().repairBudget(budget)).spending.price() > FLOOR_PRICE)
        .isEqualTo(dear);
  }

  @Test
  void aShortBudgetMakesEachFurtherRowDearerUntilTheStreamEnds() {
    pass(20, 1);

    assertThat(parity().price().applyAsDouble(0))
        .isGreaterThan(1)
        .isLessThan(parity().price().applyAsDouble(4));
    assertThat(resends().hasToSpare(1)).isTrue();

    parts.spending.handleEnd();
    assertThat(parity().hasToSpare(4)).isTrue();
  }

  @Test
  void rowsThatSeveralPlansOfAWindowLeftUnboughtCountOnce() {
    pass(4, 3);

    assertThat(parts.spending.price()).isEqualTo(FLOOR_PRICE);
  }

  @Test
  void aFullLinkPricesParityAndResendsAlikeWhateverIsSaved() {
    parts = new Parts(Samples.settings().linkRate(NARROW));
    pass(20, 1);
    double price = parity().price().applyAsDouble(0);

    assertThat(parts.spending.isLinkFull()).isTrue();
    assertThat(price).isGreaterThan(1);
    assertThat(resends().price().applyAsDouble(0)).isEqualTo(price);

    parts.link.waitForQueue(SECOND, nowNanos);
    assertThat(parity().price().applyAsDouble(0)).isGreaterThan(price);
    assertThat(parity().parity()).isZero();
    assertThat(resends().parity()).isZero();
  }

  @Test
  void repairMayUseWhatAnEncoderLeavesUnlessABudgetIsStated() {
    parts = new Parts(Samples.settings().encodedRate(3e6).repairBudget(0.25));
    pass(0, 1);
    double stated = parts.spending.parityBytes();
    parts = new Parts(Samples.settings().encodedRate(3e6));
    pass(0, 1);

    assertThat(parts.spending.parityBytes()).isGreaterThan(5 * stated);
  }

  /** Lets ten windows pass, whose plans send nothing, and want rows worth 1 up to so much. */
  private void pass(int wanted, int plansEach) {
    List<Double> demand = IntStream.range(0, wanted).mapToObj(i -> (double) (wanted - i)).toList();
    for (int window = 0; window < 10; window++) {
      parts.spending.earn(100 * BYTES, nowNanos);
      parts.link.carry(100 * parts.link.groupNanos(BYTES), false, nowNanos);
      for (int plan = 0; plan < plansEach; plan++) {
        parts.spending.handlePlan(new Plan(List.of(), demand, false));
      }
      nowNanos += SECOND;
      parts.spending.closeWindow(nowNanos);
    }
  }

  private Allowance parity() {
    return parts.spending.forParity(BYTES, nowNanos);
  }

  private Allowance resends() {
    return parts.spending.forResends(BYTES, nowNanos);
  }
}
