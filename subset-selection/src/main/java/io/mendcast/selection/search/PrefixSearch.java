package io.mendcast.selection.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Scores every prefix of the candidates against every parity count, in one pass over the losses.
 */
final class PrefixSearch {
  private PrefixSearch() {}

  /** Returns the best prefix for each parity count from 0 up. */
  static List<Choice> curve(Block block) {
    int counts = block.maxParity() + 1;
    // change[n][k]: what the expected gain with k rows changes by when the prefix reaches n.
    double[][] change = new double[block.candidates() + 1][counts];
    for (ReceiverGain receiver : block.receivers()) {
      double[] gains = receiver.gainByCount();
      for (int i = 0; i < gains.length && receiver.deficit + i < counts; i++) {
        double[] chance = receiver.chanceByParity(receiver.deficit + i);
        add(change[i == 0 ? 0 : receiver.lost[i - 1] + 1], chance, gains[i]);
        if (i < receiver.lost.length) {
          add(change[receiver.lost[i] + 1], chance, -gains[i]);
        }
      }
    }
    List<Choice> curve = new ArrayList<>(counts);
    for (int parity = 0; parity < counts; parity++) {
      curve.add(best(block, change, parity));
    }
    return curve;
  }

  private static Choice best(Block block, double[][] change, int parity) {
    double gain = change[0][parity];
    double bestGain = gain;
    int bestLength = 0;
    for (int length = 1; length <= block.maxChosen(parity); length++) {
      gain += change[length][parity];
      if (gain > bestGain + Choice.TOLERANCE) {
        bestGain = gain;
        bestLength = length;
      }
    }
    boolean[] chosen = new boolean[block.candidates()];
    Arrays.fill(chosen, 0, bestLength, true);
    return new Choice(block, chosen, parity, bestGain);
  }

  private static void add(double[] sums, double[] chance, double gain) {
    for (int parity = 0; parity < sums.length; parity++) {
      sums[parity] += chance[parity] * gain;
    }
  }
}
