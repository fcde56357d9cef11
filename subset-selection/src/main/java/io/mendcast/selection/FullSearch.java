package io.mendcast.selection;

import java.util.Arrays;
import java.util.List;

/**
 * Tries every subset (section 5.3.1).
 *
 * <p>Only packets that somebody lost matter. A receiver's gain depends on its own losses alone, so
 * it is tabled first; a Gray code then visits each subset by one flip and a few look-ups.
 */
final class FullSearch {
  private FullSearch() {}

  /** Returns about how many look-ups {@link #best} takes. */
  static double work(Block block) {
    double work =
        Math.scalb(
            1.0 + (double) block.losses() / Math.max(1, block.candidates()), block.candidates());
    for (Stake stake : block.stakes()) {
      work += Math.scalb(2.0 * stake.lost.length, stake.lost.length);
    }
    return work;
  }

  static Choice best(Block block, int parity) {
    List<Stake> stakes = block.stakes();
    double[][] tables = new double[stakes.size()][];
    Arrays.setAll(tables, stake -> table(stakes.get(stake), block.candidates(), parity));
    int[][] losers = new int[block.candidates()][];
    int[][] bits = new int[block.candidates()][];
    for (int i = 0; i < losers.length; i++) {
      int candidate = i;
      losers[i] = block.losers(i);
      bits[i] =
          Arrays.stream(losers[i])
              .map(stake -> 1 << Arrays.binarySearch(stakes.get(stake).lost, candidate))
              .toArray();
    }

    int[] masks = new int[stakes.size()];
    int maxChosen = block.maxChosen(parity);
    double gain = Arrays.stream(tables).mapToDouble(table -> table[0]).sum();
    double bestGain = gain;
    int bestSubset = 0;
    for (int step = 1; step < 1 << losers.length; step++) {
      int flipped = Integer.numberOfTrailingZeros(step);
      double change = 0;
      for (int i = 0; i < losers[flipped].length; i++) {
        int stake = losers[flipped][i];
        change -= tables[stake][masks[stake]];
        masks[stake] ^= bits[flipped][i];
        change += tables[stake][masks[stake]];
      }
      gain += change;
      int subset = step ^ (step >> 1);
      if (gain > bestGain + Choice.TOLERANCE && Integer.bitCount(subset) <= maxChosen) {
        bestGain = gain;
        bestSubset = subset;
      }
    }
    boolean[] chosen = new boolean[losers.length];
    for (int candidate = 0; candidate < chosen.length; candidate++) {
      chosen[candidate] = (bestSubset >> candidate & 1) != 0;
    }
    return new Choice(block, chosen, parity, bestGain);
  }

  private static double[] table(Stake stake, int candidates, int parity) {
    double[] table = new double[1 << stake.lost.length];
    boolean[] chosen = new boolean[candidates];
    for (int mask = 0; mask < table.length; mask++) {
      for (int i = 0; i < stake.lost.length; i++) {
        chosen[stake.lost[i]] = (mask >> i & 1) != 0;
      }
      table[mask] = stake.expectedGain(chosen, parity);
    }
    return table;
  }
}
