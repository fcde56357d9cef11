package io.mendcast.selection;

import java.util.function.IntToDoubleFunction;

/**
 * What a plan may spend.
 *
 * @param parity the most packets
 * @param likely about how many the price will let through, which sizes the codewords
 * @param price the damage that packet number n (from 0) must remove to be worth sending now rather
 *     than saved. The baselines ignore it.
 */
public record Allowance(int parity, int likely, IntToDoubleFunction price) {
  /** The price when budget is to spare: it only ends the chase of ever smaller risks. */
  public static final double FLOOR_PRICE = 0.001;

  /** Returns an allowance that cannot be saved for later. */
  public static Allowance of(int parity) {
    return new Allowance(parity, parity, n -> FLOOR_PRICE);
  }
}
