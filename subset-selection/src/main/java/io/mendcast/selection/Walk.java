package io.mendcast.selection;

/**
 * A choice that a local search changes one candidate at a time, rescoring only who lost that one.
 */
final class Walk {
  private final Block block;
  private final int parity;
  private final boolean[] chosen;
  private final double[] gains;
  private int size;
  private double gain;

  Walk(Block block, boolean[] start, int parity) {
    this.block = block;
    this.parity = parity;
    chosen = start.clone();
    for (boolean each : chosen) {
      size += each ? 1 : 0;
    }
    gains = new double[block.stakes().size()];
    for (int stake = 0; stake < gains.length; stake++) {
      rescore(stake);
    }
  }

  /** Takes candidates in order of importance, each if it adds to the gain. */
  static Choice greedy(Block block, int parity) {
    Walk walk = new Walk(block, new boolean[block.candidates()], parity);
    for (int candidate = 0; candidate < block.candidates(); candidate++) {
      double before = walk.gain;
      walk.flip(candidate);
      if (walk.gain <= before + Choice.TOLERANCE || !walk.fits()) {
        walk.flip(candidate);
      }
    }
    return walk.choice();
  }

  void flip(int candidate) {
    chosen[candidate] = !chosen[candidate];
    size += chosen[candidate] ? 1 : -1;
    for (int stake : block.losers(candidate)) {
      rescore(stake);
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

  private void rescore(int stake) {
    double now = block.stakes().get(stake).expectedGain(chosen, parity);
    gain += now - gains[stake];
    gains[stake] = now;
  }
}
