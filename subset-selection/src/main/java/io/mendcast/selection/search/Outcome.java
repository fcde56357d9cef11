package io.mendcast.selection.search;

import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.DamageModel;
import io.mendcast.selection.model.Losses;
import io.mendcast.selection.model.Problem;
import io.mendcast.selection.regions.Region;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/**
 * What each receiver is left with after one choice in each region. It ties the regions together.
 */
final class Outcome {
  /** Packets that a receiver probably recovers, and the risk that it does not. */
  private record LikelyRecovery(BitSet packets, double risk) {}

  private final Problem problem;
  private final List<Choice> choices;
  private double damage = Double.NaN;
  private final List<List<LikelyRecovery>> recoveries;

  /** For each receiver, the losses that it probably keeps. */
  private final int[][] left;

  Outcome(Problem problem, List<Choice> choices) {
    this.problem = problem;
    this.choices = choices;
    List<Losses> receivers = problem.receivers();
    recoveries =
        Stream.<List<LikelyRecovery>>generate(ArrayList::new).limit(receivers.size()).toList();
    for (Choice choice : choices) {
      BitSet subset = choice.block().subset(choice.chosen());
      for (ReceiverGain receiver : choice.block().reporters()) {
        double chance = receiver.chanceByParity(receiver.need(choice.chosen()))[choice.parity()];
        if (chance >= 0.5) {
          recoveries.get(receiver.receiver).add(new LikelyRecovery(subset, 1 - chance));
        }
      }
    }
    left = new int[receivers.size()][];
    for (int i = 0; i < left.length; i++) {
      BitSet recovered = new BitSet();
      recoveries.get(i).forEach(recovery -> recovered.or(recovery.packets));
      left[i] = lostWhere(i, recovered, false);
    }
  }

  /** Returns whether every receiver is all but sure to end up with every packet. */
  boolean repairsEverything() {
    return Arrays.stream(left).allMatch(lost -> lost.length == 0)
        && recoveries.stream()
            .flatMap(List::stream)
            .allMatch(recovery -> recovery.risk <= Allowance.FLOOR_PRICE);
  }

  /** Returns the expected damage, counting only the first codeword that fails at each receiver. */
  double damage() {
    if (Double.isNaN(damage)) {
      damage = sumDamage();
    }
    return damage;
  }

  List<Choice> choices() {
    return choices;
  }

  private double sumDamage() {
    DamageModel model = problem.damage();
    double total = 0;
    for (int i = 0; i < left.length; i++) {
      Losses receiver = problem.receivers().get(i);
      long[] frames = model.toWords(receiver.damaged());
      double own = model.damage(frames, left[i]);
      for (int packet : left[i]) {
        model.addFrames(packet, frames);
      }
      double noFailure = 1;
      for (LikelyRecovery recovery : recoveries.get(i)) {
        if (recovery.risk > 0) {
          own +=
              noFailure
                  * recovery.risk
                  * model.damage(frames, lostWhere(i, recovery.packets, true));
          noFailure *= 1 - recovery.risk;
        }
      }
      total += receiver.weight() * own;
    }
    return total;
  }

  /** Adds the frames that a receiver's remaining losses outside a region damage. */
  void addDamageOutside(Region region, int receiver, long[] frames) {
    for (int packet : left[receiver]) {
      if (!region.packets().get(packet)) {
        problem.damage().addFrames(packet, frames);
      }
    }
  }

  private int[] lostWhere(int receiver, BitSet packets, boolean member) {
    int[] lost = problem.receivers().get(receiver).lost();
    int[] kept = new int[lost.length];
    int count = 0;
    for (int packet : lost) {
      if (packets.get(packet) == member) {
        kept[count++] = packet;
      }
    }
    return Arrays.copyOf(kept, count);
  }
}
