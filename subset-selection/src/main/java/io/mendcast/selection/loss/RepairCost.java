package io.mendcast.selection.loss;

/**
 * The closed forms of sections 5.1 and 5.5: what repair costs a group whose receivers lose packets
 * by the same model, independently of each other, and what loss it leaves.
 */
public final class RepairCost {
  private RepairCost() {}

  /** Returns how many packets of a window at least one receiver loses, on average: (5.1). */
  public static double expectedResends(LossModel model, int packets, int receivers) {
    return packets * (1 - Math.pow(1 - model.rate(), receivers));
  }

  /**
   * Returns how many packets of a window the unluckiest receiver loses, on average, which is the
   * parity that Type-II sends in its first round: (5.4), summed as P(max > l) over l.
   */
  public static double expectedParity(LossModel model, int packets, int receivers) {
    double atMost = 0;
    double expected = 0;
    for (double probability : model.lossDistribution(packets)) {
      atMost = Math.min(1, atMost + probability);
      expected += 1 - Math.pow(atMost, receivers);
    }
    return expected;
  }

  /**
   * Returns the parity after which every receiver can decode a window, on average and at most 255:
   * the least that any number of rounds can send, given that parity is lost too.
   */
  public static double expectedParityUntilRepaired(LossModel model, int packets, int receivers) {
    LossWalk walk = new LossWalk(model, packets + LossModel.MAX_PARITY).advance(packets);
    double expected = 0;
    for (int parity = 0; parity < LossModel.MAX_PARITY; parity++) {
      expected += 1 - Math.pow(1 - Math.min(1, walk.massAbove(parity)), receivers);
      walk.advance(1);
    }
    return expected;
  }

  /**
   * Returns the share of a window that stays lost when parity follows only its last {@code covered}
   * packets, with no feedback: (5.16) and (5.23). For bursts this is exact, where (5.19) guesses
   * the link's state at the end of the subset.
   */
  public static double residualLoss(LossModel model, int packets, int covered, int parity) {
    double lostInSubset =
        new LossWalk(model, covered + parity)
            .advance(covered)
            .weighByLosses()
            .advance(parity)
            .massAbove(parity);
    return (model.rate() * (packets - covered) + lostInSubset) / packets;
  }
}
