package io.mendcast.selection.loss;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.SplittableRandom;

/**
 * How a link loses packets: Gilbert's two-state chain, which loses every packet in its bad state
 * and none in its good one (section 5.5.1).
 *
 * @param rate the share of packets lost in the long run
 * @param burst the mean length of a run of losses. Independent losses come in runs of 1 / (1 -
 *     rate), so that length or any less means independent.
 */
public record LossModel(double rate, double burst) {
  static final int MAX_PARITY = 255;

  /** One link's losses, packet by packet. */
  public interface Channel {
    /** Returns whether the next packet is lost. */
    boolean drops();
  }

  public LossModel {
    checkArgument(rate >= 0 && rate <= 1, "a loss rate runs from 0 to 1, not %s", rate);
    checkArgument(burst >= 0 && Double.isFinite(burst), "%s is not a burst length", burst);
  }

  /** Returns the model that loses each packet with this probability, whatever came before. */
  public static LossModel independent(double rate) {
    return new LossModel(rate, 1);
  }

  /** Returns a link that starts in the stationary state and loses the same for the same seed. */
  public Channel channel(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double afterLoss = lossAfterLoss();
    double afterArrival = lossAfterArrival();
    return new Channel() {
      private double chance = rate;

      @Override
      public boolean drops() {
        boolean lost = random.nextDouble() < chance;
        chance = lost ? afterLoss : afterArrival;
        return lost;
      }
    };
  }

  /** Returns, at index m, the probability of m losses in a run of packets: (5.9) and (5.13). */
  public double[] lossDistribution(int packets) {
    return new LossWalk(this, packets).advance(packets).distribution();
  }

  /**
   * Returns the fewest parity packets, at most 255, with which a receiver fails to recover a subset
   * with no more than the given probability. The parity follows the subset, and is lost like it.
   */
  public int parityFor(int packets, double failure) {
    LossWalk walk = new LossWalk(this, packets + MAX_PARITY).advance(packets);
    int parity = 0;
    while (parity < MAX_PARITY && walk.massAbove(parity) > failure) {
      walk.advance(1);
      parity++;
    }
    return parity;
  }

  /** Returns, at index k up to {@code parity}, the chance that k rows fail to recover a subset. */
  public double[] failures(int packets, int parity) {
    LossWalk walk = new LossWalk(this, packets + parity + 1).advance(packets);
    double[] failures = new double[parity + 1];
    for (int rows = 0; rows <= parity; rows++) {
      failures[rows] = Math.min(1, walk.massAbove(rows));
      walk.advance(1);
    }
    return failures;
  }

  /** The chapter's 1 - p_BG. */
  double lossAfterLoss() {
    return isIndependent() ? rate : 1 - 1 / burst;
  }

  /** The chapter's p_GB, solved from rate = p_GB / (p_GB + p_BG). */
  double lossAfterArrival() {
    return isIndependent() ? rate : rate / (burst * (1 - rate));
  }

  private boolean isIndependent() {
    return burst * (1 - rate) <= 1;
  }
}
