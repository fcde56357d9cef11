package io.mendcast.selection.baseline;

import io.mendcast.selection.model.Plan;
import io.mendcast.selection.model.Plan.Repair;
import io.mendcast.selection.model.Problem;
import io.mendcast.selection.regions.Region;
import io.mendcast.selection.regions.Regions;
import io.mendcast.selection.search.Block;
import io.mendcast.selection.search.SearchContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Plain Type-II hybrid ARQ/FEC (section 5.1.3): over all packets, as much parity as the worst
 * receiver that can be served needs. Parity that would complete nobody is saved. Later rounds
 * extend the codeword, and where a window takes several, the earlier are served first.
 */
public final class TypeTwo {
  private TypeTwo() {}

  public static Plan plan(Problem problem, int parity) {
    Regions cutter = new Regions(problem, parity, true);
    SearchContext context = SearchContext.of(problem, cutter.candidates(), parity);
    long[] undamaged = problem.damage().toWords(new BitSet());
    List<Repair> repairs = new ArrayList<>();
    int left = parity;
    for (Region region : cutter.split()) {
      Block block = cheapestWhole(context, region, undamaged);
      int affordable = Math.min(left, block.maxParity());
      int rows =
          block.receivers().stream()
              .mapToInt(receiver -> receiver.deficit + receiver.lost.length)
              .filter(need -> need <= affordable)
              .max()
              .orElse(0);
      if (rows > 0) {
        boolean[] chosen = new boolean[block.candidates()];
        Arrays.fill(chosen, 0, block.maxChosen(rows), true);
        repairs.add(block.toRepair(chosen, rows));
        left -= rows;
      }
    }
    return Plan.of(repairs);
  }

  private static Block cheapestWhole(SearchContext context, Region region, long[] undamaged) {
    Block best = new Block(context, region, Repair.NEW, receiver -> undamaged);
    for (int codeword : region.codewords()) {
      Block block = new Block(context, region, codeword, receiver -> undamaged);
      if (block.greatestNeed() < best.greatestNeed()
          && block.maxChosen(block.greatestNeed()) == block.candidates()) {
        best = block;
      }
    }
    return best;
  }
}
