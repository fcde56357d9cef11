package io.mendcast.selection;

/**
 * A subset that earlier rounds sent parity for. A plan may add rows to it, and packets too.
 *
 * @param members its packets that can still be repaired, ascending; at least one
 * @param room how many rows and packets it can take in all
 * @param appendable how many packets it can take
 */
@SuppressWarnings("ArrayRecordComponent")
public record Codeword(int[] members, int room, int appendable) {
  /** The most that the packets and rows of a codeword total, in GF(256). */
  static final int MAX_SYMBOLS = 256;
}
