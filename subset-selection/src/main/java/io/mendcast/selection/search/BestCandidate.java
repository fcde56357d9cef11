package io.mendcast.selection.search;

import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.DamageModel;
import io.mendcast.selection.model.Losses;
import io.mendcast.selection.model.Plan;
import io.mendcast.selection.model.Planning;
import io.mendcast.selection.model.Problem;
import java.util.Arrays;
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
    int[] heaviestFirst = heaviestFirst();
    Gains gains = new Gains(gainsOfResending(heaviestFirst));
    int count = gains.worthSending(allowance);
    double resendProfit = gains.at(count) - allowance.cost(count);
    if (resendProfit <= search.gain() - allowance.cost(subsets.parity()) + Choice.TOLERANCE) {
      return subsets;
    }
    return new Plan(
        Plan.resending(Arrays.copyOf(heaviestFirst, count)).repairs(), gains.demand(), false);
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

  /** Returns the damage that resending the first n of these packets removes, for each n. */
  private double[] gainsOfResending(int[] packets) {
    DamageModel damage = problem.damage();
    int[] places = new int[damage.packets()];
    for (int place = 0; place < packets.length; place++) {
      places[packets[place]] = place;
    }
    double[] gains = new double[packets.length + 1];
    for (Losses receiver : problem.receivers()) {
      int[] own = Arrays.stream(receiver.lost()).map(packet -> places[packet]).sorted().toArray();
      long[] damaged = damage.toWords(receiver.damaged());
      // Going backwards, each resend gains what it adds to the losses that are resent after it. If
      // it is lost, it may cost all that it alone would do.
      long[] before = damaged.clone();
      for (int i = own.length - 1; i >= 0 && receiver.weight() > 0; i--) {
        int[] packet = {packets[own[i]]};
        double risk = receiver.parityLoss() * damage.damage(before, packet);
        gains[own[i] + 1] += receiver.weight() * Math.max(0, damage.damage(damaged, packet) - risk);
        damage.addFrames(packet[0], damaged);
      }
    }
    for (int count = 1; count < gains.length; count++) {
      gains[count] += gains[count - 1];
    }
    return gains;
  }
}
