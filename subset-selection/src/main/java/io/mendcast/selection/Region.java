package io.mendcast.selection;

import java.util.ArrayList;
import java.util.List;

/**
 * A run of packets that gets at most one repair a round.
 *
 * @param codewords the indices of the problem's codewords that lie here
 */
record Region(int from, int to, List<Integer> codewords) {
  Region joinedWith(Region next) {
    List<Integer> both = new ArrayList<>(codewords);
    both.addAll(next.codewords);
    return new Region(from, Math.max(to, next.to), both);
  }
}
