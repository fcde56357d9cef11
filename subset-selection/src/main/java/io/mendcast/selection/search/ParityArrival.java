package io.mendcast.selection.search;

import java.util.Arrays;

/** The chance that enough of some parity arrives, for loss rates in steps of 1%. */
final class ParityArrival {
  private static final int MAX_PERCENT = 90;

  private final int maxParity;
  private final double[][][] byPercent = new double[MAX_PERCENT + 1][][];

  ParityArrival(int maxParity) {
    this.maxParity = maxParity;
  }

  /**
   * Returns P(at least {@code need} of {@code sent} arrive) as {@code [need][sent]}. The last row
   * is all zeros, and stands for any greater need.
   */
  double[][] at(double loss) {
    int percent = (int) Math.min(MAX_PERCENT, Math.ceil(loss * 100 - 1e-6));
    if (byPercent[percent] == null) {
      byPercent[percent] = table(percent / 100.0);
    }
    return byPercent[percent];
  }

  private double[][] table(double loss) {
    double[][] chance = new double[maxParity + 2][maxParity + 1];
    Arrays.fill(chance[0], 1);
    for (int need = 1; need <= maxParity; need++) {
      for (int sent = need; sent <= maxParity; sent++) {
        chance[need][sent] =
            loss * chance[need][sent - 1] + (1 - loss) * chance[need - 1][sent - 1];
      }
    }
    return chance;
  }
}
