package io.mendcast.protocol.message;

import java.util.BitSet;
import java.util.List;

/**
 * What a receiver lacks of the packets that a poll covers.
 *
 * @param open whether any of it can still be repaired
 * @param first the sequence number of bit 0 of {@code lost}; no codeword that begins before that
 *     can help it
 * @param lost the packets that it has neither received nor recovered
 * @param held the codewords, and the subsets of a survey, that it has heard of and cannot decode
 */
public record Lack(boolean open, int first, BitSet lost, List<Held> held) {
  /** The most packets that it tells of. */
  public static final int MAX_SPAN = 6144;

  /** The most codewords that it lists. */
  public static final int MAX_HELD = 32;

  /**
   * One codeword.
   *
   * @param rows how many it holds
   * @param deficit how many more it needs, at least 1
   */
  public record Held(int codeword, int rows, int deficit) {}
}
