package io.mendcast.selection.model;

/**
 * A subset that earlier rounds sent parity for. A plan may add rows to it, and packets too.
 *
 * @param members its packets that can still be repaired, ascending; at least one
 * @param room how many rows and packets it can take in all
 * @param appendable how many packets it can take
 * @param tally where the problem's receivers are a sample, the exact number of all receivers that
 *     need d + 1 more rows, at index d; or empty
 * @param proposed whether it has no rows yet: it is one of the subsets that a large group counted
 *     its losses in, and no other subset is considered in its place
 */
@SuppressWarnings("ArrayRecordComponent")
public record Codeword(int[] members, int room, int appendable, int[] tally, boolean proposed) {
  /** The most that the packets and rows of a codeword total, in GF(256). */
  public static final int MAX_SYMBOLS = 256;

  /** Makes one that has no tally. */
  public Codeword(int[] members, int room, int appendable) {
    this(members, room, appendable, new int[0], false);
  }
}
