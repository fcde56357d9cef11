package io.mendcast.selection.search;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** The chance that enough of some parity arrives. Like loss rates share a table. */
final class ParityArrival {
  private static final int MAX_PERCENT = 90;

  /** A smaller loss could not make a spare row worth the lowest price. */
  private static final double NEGLIGIBLE_LOSS = 1e-6;

  private final int maxParity;
  private final Map<Double, double[][]> byLoss = new HashMap<>();

  ParityArrival(int maxParity) {
    this.maxParity = maxParity;
  }

  /** Rounds a loss up to a whole percent, or below that, down to a power of two. */
  static double rounded(double loss) {
    if (loss >= 0.01) {
      return Math.min(MAX_PERCENT, Math.ceil(loss * 100 - 1e-6)) / 100;
    }
    return loss < NEGLIGIBLE_LOSS ? 0 : Math.scalb(1.0, Math.getExponent(loss));
  }

  /**
   * Returns P(at least {@code need} of {@code sent} arrive) as {@code [need][sent]}. The last row
   * is all zeros, and stands for any greater need.
   */
  double[][] at(double loss) {
    return byLoss.computeIfAbsent(rounded(loss), this::table);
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
