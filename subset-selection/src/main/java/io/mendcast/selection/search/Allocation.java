package io.mendcast.selection.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * Shares parity among regions by what it gains in each (section 5.6). Gains are not concave, since
 * a codeword pays nothing until it is complete, so this is a knapsack rather than a greedy pass.
 */
final class Allocation {
  /** A region counts as served with this share of its gain: the last receivers cost too much. */
  private static final double WHOLE = 0.98;

  private final List<List<Choice>> curves;

  /** The best gain from exactly so many packets. */
  private final double[] gains;

  /** For each region and each total over the regions up to it, the region's share. */
  private final int[][] shares;

  /** Each curve holds a region's best choice for each parity count from 0 up. */
  Allocation(List<List<Choice>> curves, int maxTotal) {
    this.curves = curves;
    shares = new int[curves.size()][];
    double[] best = {0};
    for (int region = 0; region < curves.size(); region++) {
      List<Choice> curve = curves.get(region);
      double[] next = new double[Math.min(maxTotal + 1, best.length + curve.size() - 1)];
      Arrays.fill(next, Double.NEGATIVE_INFINITY);
      shares[region] = new int[next.length];
      for (int share = 0; share < curve.size(); share++) {
        double gain = curve.get(share).gain();
        for (int total = share; total < next.length && total - share < best.length; total++) {
          if (best[total - share] + gain > next[total]) {
            next[total] = best[total - share] + gain;
            shares[region][total] = share;
          }
        }
      }
      best = next;
    }
    gains = best;
  }

  Gains gains() {
    return new Gains(gains);
  }

  /**
   * Returns the choices that serve whole regions, earliest first, as far as so many packets go. The
   * knapsack can miss this simple plan, since each region's gains assume that all other regions get
   * repaired.
   */
  List<Choice> inOrder(int total) {
    List<Choice> choices = new ArrayList<>();
    int left = total;
    for (List<Choice> curve : curves) {
      double enough = WHOLE * curve.stream().mapToDouble(Choice::gain).max().orElse(0);
      int share = 0;
      while (share < left && curve.get(share).gain() < enough) {
        share++;
      }
      choices.add(curve.get(share));
      left -= share;
    }
    return choices;
  }

  /** Returns each region's choice when so many packets are sent in all. */
  List<Choice> choices(int total) {
    List<Choice> choices = new ArrayList<>();
    int left = Math.min(total, gains.length - 1);
    for (int region = curves.size() - 1; region >= 0; region--) {
      int share = shares[region][left];
      choices.add(curves.get(region).get(share));
      left -= share;
    }
    Collections.reverse(choices);
    return choices;
  }
}
