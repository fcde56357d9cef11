package io.mendcast.selection.search;

import io.mendcast.selection.model.Allowance;

/**
 * How much work a scheme may put into a plan. It is counted in operations rather than time, so that
 * a seed gives the same plan on any machine.
 *
 * @param rescorings of one receiver, for the greedy choices of a pass and again for annealing
 * @param lookups for the full searches of one block
 */
public record Effort(int rescorings, double lookups, boolean wantsFullSearch) {
  /** Rescorings in one slice: some tenths of a millisecond. */
  static final int SLICE = 4_000;

  /** The chapter's number of moves. */
  private static final int MAX_MOVES = 3_000;

  /** Only the best prefixes, which take one pass over the losses. */
  public static final Effort PREFIXES = new Effort(0, 0, false);

  /** What fits a live round. */
  public static final Effort AUTO = new Effort(40_000, 60_000, false);

  /** A search that the user asks for by name may take ten times as long as {@link #AUTO}. */
  public static final Effort ANNEALING = new Effort(400_000, 0, false);

  public static final Effort FULL_SEARCH = new Effort(400_000, 4_000_000, true);

  static int movesPerSlice(Block block) {
    return Math.max(1, SLICE / rescoringsPerMove(block));
  }

  boolean searchesFully(Block block, Allowance allowance) {
    return FullSearch.work(block) * Math.max(1, Math.min(block.maxParity(), allowance.parity()))
        < lookups;
  }

  boolean fillsGreedily(Block block, int regions) {
    return (long) block.losses() * block.maxParity() < rescorings / regions;
  }

  /** Returns the moves of annealing, or 0 if they would not even try each candidate twice. */
  int moves(Block block, int regions) {
    int moves = Math.min(MAX_MOVES, rescorings / regions / rescoringsPerMove(block));
    return moves >= 2 * block.candidates() ? moves : 0;
  }

  /** A move flips up to two candidates, and mostly back again. */
  private static int rescoringsPerMove(Block block) {
    return 3 * Math.max(1, block.losses() / Math.max(1, block.candidates()));
  }
}
