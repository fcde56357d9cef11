package io.mendcast.selection;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.Losses;
import io.mendcast.selection.model.Plan;
import io.mendcast.selection.model.Problem;
import io.mendcast.selection.search.BestCandidate;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class BestCandidateTest {
  @Test
  void aSearchThatHadNoTimeStillResendsTheHeaviestLosses() {
    Problem problem = problem(Losses.of(0, 2, 50, 90));

    Plan plan = new BestCandidate(problem, Allowance.of(2), new SplittableRandom(1)).plan();

    assertThat(Problems.damageIfAllArrives(problem, plan))
        .isEqualTo(problem.damage().damage(new int[] {90}));
  }

  @Test
  void oneRowThatServesSeveralReceiversBeatsAResend() {
    Problem problem = problem(Losses.of(0, 2), Losses.of(0, 50), Losses.of(0, 90));

    Plan plan = new BestCandidate(problem, Allowance.of(1), new SplittableRandom(1)).finish();

    assertThat(Problems.damageIfAllArrives(problem, plan)).isZero();
  }

  private static Problem problem(Losses... receivers) {
    return new Problem(Problems.chain(100, 1), List.of(receivers), List.of(), 700, false);
  }
}
