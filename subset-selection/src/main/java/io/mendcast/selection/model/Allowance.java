package io.mendcast.selection.model;

import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * What a plan may spend.
 *
 * @param parity the most packets
 * @param likely about how many the price will let through, which sizes the codewords
 * @param price the damage that packet number n (from 0) must remove to be worth sending now rather
 *     than saved. The baselines ignore it.
 */
public record Allowance(int parity, int likely, IntToDoubleFunction price) {
  /** The price when budget is to spare. It is not 0, or parity would go to ever smaller risks. */
  public static final double FLOOR_PRICE = 0.01;

  private static final double TIE = 1e-9;

  /** Returns an allowance that cannot be saved for later. */
  public static Allowance of(int parity) {
    return new Allowance(parity, parity, n -> FLOOR_PRICE);
  }

  /** Returns whether so many packets can be sent now and still leave enough for later windows. */
  public boolean hasToSpare(int packets) {
    return packets <= parity && price.applyAsDouble(packets - 1) <= FLOOR_PRICE;
  }

  /** Returns the sum of the prices of so many packets. */
  public double cost(int packets) {
    return IntStream.range(0, packets).mapToDouble(price).sum();
  }

  /**
   * Returns the number of packets that gains the most beyond its price, given each one's total
   * gain.
   */
  public int worthSending(double[] gains) {
    int best = 0;
    double bestProfit = 0;
    double cost = 0;
    for (int total = 1; total < gains.length && total <= parity; total++) {
      cost += price.applyAsDouble(total - 1);
      // A tie is sent: where all packets weigh the same, each may be worth exactly the price.
      if (gains[total] > gains[best] && gains[total] - cost > bestProfit - TIE) {
        bestProfit = gains[total] - cost;
        best = total;
      }
    }
    return best;
  }

  /** Returns the same allowance, counted in steps of so many packets. */
  public Allowance inSteps(int packets) {
    return new Allowance(
        parity / packets,
        likely / packets,
        step -> packets * price.applyAsDouble((step + 1) * packets - 1));
  }

  /** Returns this allowance with a share of it kept back. */
  public Allowance less(double share) {
    int left = parity - (int) (share * parity);
    return new Allowance(left, Math.min(likely, left), price);
  }
}
