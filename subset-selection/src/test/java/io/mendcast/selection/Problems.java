package io.mendcast.selection;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.DamageModel;
import io.mendcast.selection.model.Losses;
import io.mendcast.selection.model.Plan;
import io.mendcast.selection.model.Problem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Small problems, and a scorer that follows the chapter's definitions and shares no code with the
 * searches.
 */
public final class Problems {
  private Problems() {}

  /** Each packet damages one frame of its own. */
  static DamageModel independentFrames(int packets) {
    List<BitSet> frames = new ArrayList<>();
    for (int packet = 0; packet < packets; packet++) {
      frames.add(BitSet.valueOf(new long[0]));
      frames.get(packet).set(packet);
    }
    return new DamageModel(frames, new double[packets]);
  }

  /** Each frame has so many packets, and depends on the frame before. */
  static DamageModel chain(int frames, int packetsEach) {
    List<BitSet> damaged = new ArrayList<>();
    for (int packet = 0; packet < frames * packetsEach; packet++) {
      BitSet rest = new BitSet();
      rest.set(packet / packetsEach, frames);
      damaged.add(rest);
    }
    double[] own = new double[damaged.size()];
    Arrays.fill(own, 0.02);
    return new DamageModel(damaged, own);
  }

  public static DamageModel randomModel(int packets, Random random) {
    List<BitSet> frames = new ArrayList<>();
    for (int packet = 0; packet < packets; packet++) {
      frames.add(BitSet.valueOf(new long[] {random.nextLong() & random.nextLong() & 0xffff}));
    }
    return new DamageModel(frames, random.doubles(packets, 0.01, 0.5).toArray());
  }

  public static List<Losses> randomLosses(
      int receivers, int packets, double rate, double parityLoss, Random random) {
    List<Losses> losses = new ArrayList<>();
    for (int i = 0; i < receivers; i++) {
      losses.add(
          Losses.of(
              parityLoss,
              IntStream.range(0, packets).filter(p -> random.nextDouble() < rate).toArray()));
    }
    return losses;
  }

  /** The damage expected after so much parity over one subset. */
  public static double expectedDamage(Problem problem, int[] subset, int parity) {
    double total = 0;
    for (Losses receiver : problem.receivers()) {
      int[] outside = outside(receiver.lost(), subset);
      int need = receiver.lost().length - outside.length;
      double decodes = 0;
      for (int arrivals = 0; arrivals < 1 << parity; arrivals++) {
        int arrived = Integer.bitCount(arrivals);
        double loss = receiver.parityLoss();
        decodes +=
            arrived >= need ? Math.pow(1 - loss, arrived) * Math.pow(loss, parity - arrived) : 0;
      }
      total +=
          decodes * problem.damage().damage(outside)
              + (1 - decodes) * problem.damage().damage(receiver.lost());
    }
    return total;
  }

  public static double expectedDamage(Problem problem, Plan plan) {
    if (plan.repairs().isEmpty()) {
      return expectedDamage(problem, new int[0], 0);
    }
    if (plan.repairs().size() > 1) {
      // Resends stand for a codeword with as many rows as packets, and are no worse than that.
      assertThat(plan.repairs()).allMatch(each -> each.packets().length == 1 && each.parity() == 1);
      int[] resent = plan.repairs().stream().mapToInt(each -> each.packets()[0]).sorted().toArray();
      return expectedDamage(problem, resent, resent.length);
    }
    return expectedDamage(problem, plan.repairs().get(0).packets(), plan.parity());
  }

  /** The damage after a plan of new codewords, if all its parity arrives. */
  static double damageIfAllArrives(Problem problem, Plan plan) {
    double total = 0;
    for (Losses receiver : problem.receivers()) {
      int[] lost = receiver.lost();
      for (Plan.Repair repair : plan.repairs()) {
        int[] outside = outside(lost, repair.packets());
        lost = lost.length - outside.length <= repair.parity() ? outside : lost;
      }
      total += problem.damage().damage(lost);
    }
    return total;
  }

  public static Plan plan(Scheme scheme, Problem problem, int parity) {
    return scheme.start(problem, Allowance.of(parity), new SplittableRandom(1)).finish();
  }

  private static int[] outside(int[] lost, int[] subset) {
    return Arrays.stream(lost).filter(packet -> Arrays.binarySearch(subset, packet) < 0).toArray();
  }
}
