package io.mendcast.selection.search;

/**
 * A choice that a local search changes one candidate at a time, rescoring only who lost that one.
 */
final class LocalSearch {
  private final Block block;
  private final int parity;
  private final boolean[] chosen;
  private final double[] gains;
  private int size;
  private double gain;

  LocalSearch(Block block, boolean[] start, int parity) {
    this.block = block;
    this.parity = parity;
    chosen = start.clone();
    for (boolean each : chosen) {
      size += each ? 1 : 0;
    }
    gains = new double[block.receivers().size()];
    for (int receiver = 0; receiver < gains.length; receiver++) {
      rescore(receiver);
    }
  }

  /** Takes candidates in order of importance, each if it adds to the gain. */
  static Choice greedy(Block block, int parity) {
    LocalSearch search = new LocalSearch(block, new boolean[block.candidates()], parity);
    for (int candidate = 0; candidate < block.candidates(); candidate++) {
      double before = search.gain;
      search.flip(candidate);
      if (search.gain <= before + Choice.TOLERANCE || !search.fits()) {
        search.flip(candidate);
      }
    }
    return search.choice();
  }

  void flip(int candidate) {
    chosen[candidate] = !chosen[candidate];
    size += chosen[candidate] ? 1 : -1;
    for (int receiver : block.losers(candidate)) {
      rescore(receiver);
    }
  }

  boolean has(int candidate) {
    return chosen[candidate];
  }

  boolean fits() {
    return size <= block.maxChosen(parity);
  }

  double gain() {
    return gain;
  }

  Choice choice() {
    return new Choice(block, chosen.clone(), parity, gain);
  }

  private void rescore(int receiver) {
    double now = block.receivers().get(receiver).expectedGain(chosen, parity);
    gain += now - gains[receiver];
    gains[receiver] = now;
  }
}
