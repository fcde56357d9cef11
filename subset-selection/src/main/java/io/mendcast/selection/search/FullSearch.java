package io.mendcast.selection.search;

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
    for (ReceiverGain receiver : block.receivers()) {
      work += Math.scalb(2.0 * receiver.lost.length, receiver.lost.length);
    }
    return work;
  }

  static Choice best(Block block, int parity) {
    List<ReceiverGain> receivers = block.receivers();
    double[][] tables = new double[receivers.size()][];
    Arrays.setAll(tables, receiver -> table(receivers.get(receiver), block.candidates(), parity));
    int[][] losers = new int[block.candidates()][];
    int[][] bits = new int[block.candidates()][];
    for (int i = 0; i < losers.length; i++) {
      int candidate = i;
      losers[i] = block.losers(i);
      bits[i] =
          Arrays.stream(losers[i])
              .map(receiver -> 1 << Arrays.binarySearch(receivers.get(receiver).lost, candidate))
              .toArray();
    }

    int[] masks = new int[receivers.size()];
    int maxChosen = block.maxChosen(parity);
    double gain = Arrays.stream(tables).mapToDouble(table -> table[0]).sum();
    double bestGain = gain;
    int bestSubset = 0;
    for (int step = 1; step < 1 << losers.length; step++) {
      int flipped = Integer.numberOfTrailingZeros(step);
      double change = 0;
      for (int i = 0; i < losers[flipped].length; i++) {
        int receiver = losers[flipped][i];
        change -= tables[receiver][masks[receiver]];
        masks[receiver] ^= bits[flipped][i];
        change += tables[receiver][masks[receiver]];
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

  private static double[] table(ReceiverGain receiver, int candidates, int parity) {
    double[] table = new double[1 << receiver.lost.length];
    boolean[] chosen = new boolean[candidates];
    for (int mask = 0; mask < table.length; mask++) {
      for (int i = 0; i < receiver.lost.length; i++) {
        chosen[receiver.lost[i]] = (mask >> i & 1) != 0;
      }
      table[mask] = receiver.expectedGain(chosen, parity);
    }
    return table;
  }
}
