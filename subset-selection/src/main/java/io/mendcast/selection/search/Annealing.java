package io.mendcast.selection.search;

import java.util.SplittableRandom;

/**
 * Simulated annealing (section 5.3.2), which keeps the best choice that it has seen.
 *
 * <p>Besides the chapter's move, one packet in or out, it swaps two losses of one receiver. That
 * leaves the receiver's need as it is, where a single flip would tip it past the parity.
 */
final class Annealing {
  /** In frames. Higher escapes more local optima, but strays from a good start for good. */
  private static final double START_TEMPERATURE = 1;

  private final Block block;
  private final LocalSearch search;
  private final SplittableRandom random;
  private final int moves;
  private Choice best;
  private int done;

  Annealing(Choice start, int moves, SplittableRandom random) {
    block = start.block();
    search = new LocalSearch(block, start.chosen(), start.parity());
    best = start;
    this.moves = block.candidates() == 0 ? 0 : moves;
    this.random = random;
  }

  /** Makes up to so many moves, and returns whether any are left. */
  boolean run(int count) {
    for (int end = Math.min(moves, done + count); done < end; done++) {
      move(START_TEMPERATURE * (1 - (double) done / moves));
    }
    return done < moves;
  }

  Choice best() {
    return best;
  }

  private void move(double temperature) {
    int first = random.nextInt(block.candidates());
    int second = partner(first);
    double before = search.gain();
    flip(first, second);
    double change = search.gain() - before;
    // (5.8), with the minus sign that the text lacks.
    if (!search.fits() || (change < 0 && random.nextDouble() >= Math.exp(change / temperature))) {
      flip(first, second);
    } else if (search.gain() > best.gain() + Choice.TOLERANCE) {
      best = search.choice();
    }
  }

  /** Returns a candidate to swap with, or -1. */
  private int partner(int candidate) {
    int[] losers = block.losers(candidate);
    if (losers.length == 0) {
      return -1;
    }
    int[] lost = block.receivers().get(losers[random.nextInt(losers.length)]).lost;
    int other = lost[random.nextInt(lost.length)];
    return search.has(other) != search.has(candidate) ? other : -1;
  }

  private void flip(int first, int second) {
    search.flip(first);
    if (second >= 0) {
      search.flip(second);
    }
  }
}
