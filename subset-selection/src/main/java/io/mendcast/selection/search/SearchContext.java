package io.mendcast.selection.search;

import io.mendcast.selection.model.Codeword;
import io.mendcast.selection.model.Losses;
import io.mendcast.selection.model.Problem;
import io.mendcast.selection.regions.Regions;
import java.util.Arrays;
import java.util.BitSet;

/**
 * What all blocks of one search share.
 *
 * @param candidates the packets that a search may choose from
 * @param reported the packets that somebody lacks
 * @param maxParity the most rows to consider for one block
 */
public record SearchContext(
    Problem problem, BitSet candidates, BitSet reported, int maxParity, ParityArrival arrival) {
  public static SearchContext of(Problem problem, BitSet candidates, int parity) {
    int need =
        problem.codewords().stream().mapToInt(codeword -> codeword.tally().length).max().orElse(0);
    boolean lossy = false;
    BitSet reported = new BitSet();
    for (Losses receiver : problem.receivers()) {
      for (int packet : receiver.lost()) {
        reported.set(packet);
      }
      int deficit = Arrays.stream(receiver.deficits()).max().orElse(0);
      need = Math.max(need, receiver.lost().length + deficit);
      lossy |= ParityArrival.rounded(receiver.parityLoss()) > 0;
    }
    int useful = lossy ? Regions.rowsToReserve(need) : Math.min(need, Codeword.MAX_SYMBOLS / 2);
    int maxParity = Math.min(parity, useful);
    return new SearchContext(
        problem, candidates, reported, maxParity, new ParityArrival(maxParity));
  }
}
