package io.mendcast.sender.budget;

import io.mendcast.selection.model.Allowance;
import java.util.Arrays;

/**
 * The damage, in frames, that a row of parity must remove to be worth its share of one limit.
 *
 * <p>Recent windows stand for those to come. Their demand, what each packet that they could have
 * used was worth, is met from the top with their income and a part of the surplus. The first packet
 * left unbought sets the price: spending now on less would be a loss.
 */
final class Price {
  /** Demand is counted in classes of worth, each this many times the one before. */
  private static final double STEP = 1.2;

  /** Enough for a row that saves a long GOP at 100,000 receivers. */
  private static final int CLASSES = 128;

  /** How long a window counts. Long enough for both a long GOP's valuable start and its end. */
  private static final double MEMORY_SECONDS = 10;

  /**
   * A window counts for at most this many times its income, or that of a second, since an outage
   * says nothing of the next.
   */
  private static final double MOST_WANTED = 3;

  private final double horizonSeconds;
  private final double[] demand = new double[CLASSES];
  private final double[] windowDemand = new double[CLASSES];
  private double windowIncome;
  private double windowSeconds;
  private double income;
  private double seconds;

  /** A surplus is to be spent, or a debt paid, within about {@code horizonSeconds}. */
  Price(double horizonSeconds) {
    this.horizonSeconds = horizonSeconds;
  }

  /** Notes that the present window had use for a packet of this worth, which takes so many rows. */
  void record(double worth, double rows) {
    double steps = Math.log(worth / rows / Allowance.FLOOR_PRICE) / Math.log(STEP);
    windowDemand[(int) Math.max(0, Math.min(CLASSES - 1, steps))] += rows;
  }

  /** Returns whether a whole window has been seen. */
  boolean isKnown() {
    return seconds > 0;
  }

  /** Takes over the demand of the present window, and begins one that has earned so many rows. */
  void openWindow(double nextIncome, double nextSeconds) {
    double kept = Math.exp(-windowSeconds / MEMORY_SECONDS);
    income = income * kept + windowIncome;
    seconds = seconds * kept + windowSeconds;
    // A window that began without the limit says nothing of it.
    double left =
        windowSeconds == 0
            ? 0
            : MOST_WANTED * Math.max(2, Math.max(windowIncome, income / Math.max(1, seconds)));
    for (int each = CLASSES - 1; each >= 0; each--) {
      double counted = Math.min(left, windowDemand[each]);
      demand[each] = demand[each] * kept + counted;
      left -= counted;
    }
    Arrays.fill(windowDemand, 0);
    windowIncome = nextIncome;
    windowSeconds = nextSeconds;
  }

  /**
   * Returns the price of a row while so many are in hand beyond the reserve; negative for a debt.
   */
  double at(double surplus) {
    double supply = Math.max(0, income + surplus * seconds / horizonSeconds);
    for (int each = CLASSES - 1; each >= 0; each--) {
      if (demand[each] > supply) {
        return Allowance.FLOOR_PRICE * Math.pow(STEP, each + 1 - supply / demand[each]);
      }
      supply -= demand[each];
    }
    return Allowance.FLOOR_PRICE;
  }
}
