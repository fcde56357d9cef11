package io.mendcast.selection.model;

import java.util.BitSet;

/**
 * One receiver, as a planner sees it.
 *
 * @param lost the packets that it lacks, ascending
 * @param damaged frames that earlier losses have damaged for good
 * @param deficits for each of the problem's codewords, how many more rows it needs
 * @param parityLoss the share of the planned parity that it will lose
 * @param weight how much its damage counts
 */
@SuppressWarnings("ArrayRecordComponent")
public record Losses(int[] lost, BitSet damaged, int[] deficits, double parityLoss, double weight) {
  /** Returns a receiver with no history. */
  public static Losses of(double parityLoss, int... lost) {
    return new Losses(lost, new BitSet(), new int[0], parityLoss, 1);
  }
}
