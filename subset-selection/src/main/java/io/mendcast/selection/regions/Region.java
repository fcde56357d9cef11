package io.mendcast.selection.regions;

import java.util.BitSet;
import java.util.List;

/**
 * Packets that get at most one repair a round, between them.
 *
 * @param packets the candidates here; at least one
 * @param codewords the indices of the problem's codewords that cover some of them
 */
public record Region(BitSet packets, List<Integer> codewords) {
  public int from() {
    return packets.nextSetBit(0);
  }

  public int to() {
    return packets.length();
  }
}
