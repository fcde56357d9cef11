package io.mendcast.selection.search;

import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.DamageModel;
import io.mendcast.selection.model.Losses;
import io.mendcast.selection.model.Plan;
import io.mendcast.selection.model.Planning;
import io.mendcast.selection.model.Problem;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * What {@code auto} sends: of a search for subsets and of plain resends, the plan with the least
 * expected damage plus price times packets. The search mostly wins, but it judges each codeword of
 * a fast stream apart from the others, and it may run out of time.
 */
public final class BestCandidate implements Planning {
  private final Problem problem;
  private final Allowance allowance;
  private final SubsetPlanning search;

  public BestCandidate(Problem problem, Allowance allowance, SplittableRandom random) {
    this.problem = problem;
    this.allowance = allowance;
    search = new SubsetPlanning(Effort.AUTO, problem, allowance, random);
  }

  @Override
  public boolean step() {
    return search.step();
  }

  @Override
  public Plan plan() {
    Plan subsets = search.plan();
    if (problem.sampled()) {
      // Resends would serve the sample alone, and nobody that it stands for.
      return subsets;
    }
    Resends resends =
        Resends.worthSending(problem.damage(), problem.receivers(), heaviestFirst(), allowance);
    double resendProfit = resends.gain() - allowance.cost(resends.packets().length);
    return resendProfit > search.gain() - allowance.cost(subsets.parity()) + Choice.TOLERANCE
        ? new Plan(Plan.resending(resends.packets()).repairs(), resends.demand(), false)
        : subsets;
  }

  /** Returns the packets that somebody lacks, by the damage that each alone does to the group. */
  private int[] heaviestFirst() {
    DamageModel damage = problem.damage();
    double[] weights = new double[damage.packets()];
    for (Losses receiver : problem.receivers()) {
      long[] damaged = damage.toWords(receiver.damaged());
      for (int packet : receiver.lost()) {
        weights[packet] += receiver.weight() * damage.damage(damaged, new int[] {packet});
      }
    }
    return IntStream.range(0, weights.length)
        .filter(packet -> weights[packet] > 0)
        .boxed()
        .sorted(Comparator.comparingDouble(packet -> -weights[packet]))
        .mapToInt(packet -> packet)
        .toArray();
  }
}
