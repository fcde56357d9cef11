package io.mendcast.selection;

import static io.mendcast.selection.UnaskedParity.beforeReports;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.mendcast.selection.UnaskedParity.Group;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.DamageModel;
import io.mendcast.selection.model.Losses;
import io.mendcast.selection.model.Plan;
import io.mendcast.selection.model.Problem;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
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
  void dearRowsThatCannotCompleteTheWholeWaitForTheReports() {
    assertThat(ahead(100, USUAL, 100, 0, new Allowance(5, 5, n -> 1)).parity()).isZero();
    assertThat(ahead(30, USUAL, 8, 0, new Allowance(3, 3, n -> 1)).parity()).isZero();
  }

  @Test
  void aBudgetThatServesNearlyAllGoesAheadInAsFewCodewordsAsHoldIt() {
    Plan plan = ahead(170, new LossModel(0.2, 4), 100, 0, 80);

    assertThat(plan.repairs()).hasSize(1);
    assertThat(plan.parity()).isBetween(60, 80);
  }

  @Test
  void noRowGoesAheadThatIsWorthLessThanItsPrice() {
    LossModel light = LossModel.independent(0.01);

    assertThat(ahead(3, light, 1000, 1, new Allowance(1, 1, n -> 20)).parity()).isOne();
    assertThat(ahead(3, light, 1000, 1, new Allowance(1, 1, n -> 2000)).parity()).isZero();
  }

  @Test
  void dearRowsGoAheadOnlyWhereALossWouldDamageMuch() {
    Allowance dear = new Allowance(2, 2, n -> 2);

    assertThat(beforeReports(6, () -> evenDamage(6, 25), 700, USUAL, 8, 1, dear).parity())
        .isPositive();
    assertThat(beforeReports(6, () -> evenDamage(6, 1), 700, USUAL, 8, 1, dear).parity()).isZero();
  }

  @Test
  void aRowGoesAheadOfResendsOnlyIfItSparesMoreOfThemThanItCosts() {
    assertThat(aheadOfResends(5, 1 / 6.0)).isZero();
    assertThat(aheadOfResends(7, 1 / 6.0)).isPositive().isLessThan(aheadOfResends(7, 1));
  }

  @Test
  void withoutFeedbackBurstsGetMoreRowsAndADearRowIsSaved() {
    Plan even = oneWay(USUAL, Allowance.of(100));

    assertThat(even.repairs().get(0).packets()).hasSize(100);
    assertThat(even.parity()).isEqualTo(USUAL.parityFor(100, UnaskedParity.LAST_CHANCE_FAILURE));
    assertThat(oneWay(new LossModel(0.05, 3), Allowance.of(100)).parity())
        .isGreaterThan(even.parity());
    assertThat(oneWay(USUAL, new Allowance(100, 100, n -> 0.05)).parity())
        .isStrictlyBetween(5, even.parity());
  }

  @Test
  void aPaddedSampleStandsForAsManyLackingReceiversAsBefore() {
    Losses real = new Losses(new int[] {7}, new BitSet(), new int[0], 0.01, 400);
    Problem thin = new Problem(evenDamage(50, 1), List.of(real), List.of(), 700, true);

    Problem padded =
        UnaskedParity.padded(thin, 0, LossModel.independent(0.01), new SplittableRandom(1));

    assertThat(padded.receivers()).hasSizeGreaterThan(100);
    assertThat(
            padded.receivers().stream()
                .filter(each -> each.lost().length > 0)
                .mapToDouble(Losses::weight)
                .sum())
        .isCloseTo(400, within(1e-6));
  }

  private static Plan ahead(int packets, LossModel loss, int receivers, double risk, int rows) {
    return ahead(packets, loss, receivers, risk, Allowance.of(rows));
  }

  private static Plan ahead(
      int packets, LossModel loss, int receivers, double risk, Allowance allowance) {
    return beforeReports(
        packets, () -> evenDamage(packets, 15), 700, loss, receivers, risk, allowance);
  }

  private static int aheadOfResends(int receivers, double resendCost) {
    List<Group> groups = List.of(new Group(receivers, USUAL));
    return UnaskedParity.beforeResends(100, 700, groups, resendCost, Allowance.of(100)).parity();
  }

  private static Plan oneWay(LossModel loss, Allowance allowance) {
    return UnaskedParity.withoutFeedback(
            100, () -> evenDamage(100, 15), 700, loss, allowance, new SplittableRandom(1))
        .finish();
  }

  /** Returns packets that each damage the same so many frames. */
  private static DamageModel evenDamage(int packets, int frames) {
    BitSet damaged = new BitSet();
    damaged.set(0, frames);
    return new DamageModel(Collections.nCopies(packets, damaged), new double[packets]);
  }
}
