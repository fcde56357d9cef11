package io.mendcast.selection;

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
