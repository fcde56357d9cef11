package io.mendcast.sender.repair;

import static io.mendcast.sender.Samples.MILLI;
import static io.mendcast.sender.Samples.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.message.Feedback;
import io.mendcast.selection.Scheme;
import io.mendcast.selection.model.Plan;
import io.mendcast.sender.Parts;
import io.mendcast.sender.Samples;
import io.mendcast.sender.egress.ParityQueue;
import io.mendcast.sender.feedback.Assessor;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.Scope;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Plans for one window, which holds the whole clip. */
class RepairPlannerTest {
  private final Samples.Sent clip = Samples.sentClip();
  private final Scope scope = new Scope(0, 0, clip.log().end());
  private Parts parts;
  private ParityQueue queue;
  private RepairPlanner planner;

  @ParameterizedTest
  @CsvSource({"AUTO, 1", "TYPE2, 1", "ARQ, 3", "NONE, 0"})
  void oneRowServesThreeReceiversWhereResendsTakeThree(Scheme scheme, int rows) {
    start(Samples.settings().scheme(scheme), 3, 0.001);

    assertThat(answer(3, 4, 5)).isEqualTo(rows);
  }

  @ParameterizedTest
  @CsvSource({"AUTO, 0", "TYPE2, 1", "ARQ, 3"})
  void onlyTheBaselinesIgnoreThePrice(Scheme scheme, int rows) {
    start(Samples.settings().scheme(scheme), 3, 0.001);
    for (int window = 1; window <= 5; window++) {
      parts.spending.handlePlan(new Plan(List.of(), Collections.nCopies(100, 1e6), false));
      parts.spending.earn(1000, 0);
      parts.spending.closeWindow(window * SECOND);
    }

    assertThat(answer(3, 4, 5)).isEqualTo(rows);
  }

  @Test
  void unaskedParityIsLeastBeforeCheapResendsAndMostWithNothingToFollow() {
    start(Samples.settings(), 4, 0.05);
    parts.conditions.setTopUps(250 * MILLI, 0.1);
    assertThat(unasked()).isZero();

    start(Samples.settings(), 100, 0.05);
    int beforeRounds = unasked();
    start(Samples.settings().feedback(false), 0, 0);

    assertThat(beforeRounds).isPositive().isLessThan(unasked());
  }

  @Test
  void aBaselineThatItsBudgetFallsShortOfRaisesThePriceToo() {
    start(Samples.settings().scheme(Scheme.TYPE2), 3, 0.001);
    parts.spending.spendOnParity(40_000);
    for (int window = 1; window <= 30; window++) {
      answer(3, 4, 5);
      parts.spending.closeWindow(window * SECOND);
    }

    assertThat(parts.conditions.caution()).isLessThan(0.1);
  }

  @Test
  void plainFecSendsItsWholeBudgetUnaskedAndArqNothing() {
    start(Samples.settings().scheme(Scheme.ARQ), 100, 0.05);
    assertThat(unasked()).isZero();

    start(Samples.settings().scheme(Scheme.FEC), 0, 0);
    int rowBytes = parts.sizes.parityBytes(188, scope.open());
    assertThat(unasked()).isEqualTo((int) parts.spending.parityBytes() / rowBytes);
  }

  private void start(SenderSettings.Builder settings, int receivers, double loss) {
    parts = new Parts(settings, clip);
    for (int id = 0; id < receivers; id++) {
      parts.roster.heard(Samples.report(id, loss, 1, new int[0]), 0);
    }
    parts.conditions.assess(0);
    parts.spending.earn(40_000, 0);
    queue = new ParityQueue(parts.timing, parts.conditions, parts.transmitter, parts.damage);
    ProblemBuilder problems =
        new ProblemBuilder(
            () -> parts.settings,
            parts.sizes,
            clip.log(),
            clip.frames(),
            parts.conditions,
            parts.damage,
            parts.timing,
            parts.spending);
    planner =
        new RepairPlanner(
            () -> parts.settings,
            parts.timing,
            parts.conditions,
            problems,
            queue,
            new SplittableRandom(1));
  }

  private int unasked() {
    planner.startUnasked(0, scope.end(), scope, 0);
    return rows();
  }

  /** Returns the rows that answer receivers which each lack one of these packets. */
  private int answer(int... lost) {
    List<Feedback> reports =
        IntStream.of(lost)
            .<Feedback>mapToObj(at -> Samples.report(at, 0.001, 1, new int[] {at}))
            .toList();
    Assessor assessor = new Assessor(clip.log(), parts.spending, parts.conditions, parts.damage);
    planner.startAnswer(assessor.assess(reports, scope, 0), 0);
    return rows();
  }

  private int rows() {
    return planner.step(0) ? rows() : queue.size();
  }
}
