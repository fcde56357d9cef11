package io.mendcast.selection;

import io.mendcast.selection.Plan.Repair;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Plain Type-II hybrid ARQ/FEC (section 5.1.3): over all packets, as much parity as the worst
 * receiver that can be served needs. Parity that would complete nobody is saved. Later rounds
 * extend the codeword, and where a window takes several, the earlier are served first.
 */
final class TypeTwo {
  private TypeTwo() {}

  static Plan plan(Problem problem, int parity) {
    Regions cutter = new Regions(problem, parity, true);
    Setting setting = Setting.of(problem, cutter.candidates(), parity);
    long[] undamaged = problem.damage().toWords(new BitSet());
    List<Repair> repairs = new ArrayList<>();
    int left = parity;
    for (Region region : cutter.split()) {
      Block block = cheapestWhole(setting, region, undamaged);
      int affordable = Math.min(left, block.maxParity());
      int rows =
          block.stakes().stream()
              .mapToInt(stake -> stake.deficit + stake.lost.length)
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

  private static Block cheapestWhole(Setting setting, Region region, long[] undamaged) {
    Block best = new Block(setting, region, Repair.NEW, receiver -> undamaged);
    for (int codeword : region.codewords()) {
      Block block = new Block(setting, region, codeword, receiver -> undamaged);
      if (block.greatestNeed() < best.greatestNeed()
          && block.maxChosen(block.greatestNeed()) == block.candidates()) {
        best = block;
      }
    }
    return best;
  }
}
