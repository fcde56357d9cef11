package io.mendcast.selection.loss;

import static com.google.common.base.Preconditions.checkArgument;

/**
 * The joint distribution of the losses so far and the link's state, carried forward a packet at a
 * time. It gives what the recursion (5.10)-(5.13) gives, in quadratic time rather than cubic.
 */
final class LossWalk {
  /** Counts less likely than this are dropped, which keeps a step to the few dozen that matter. */
  private static final double NEGLIGIBLE = 1e-30;

  private final double afterLoss;
  private final double afterArrival;

  // Indexed by the number of losses; zero outside [fewest, most].
  private final double[] lastArrived;
  private final double[] lastLost;
  private int fewest;
  private int most;

  LossWalk(LossModel model, int maxPackets) {
    checkArgument(maxPackets >= 0, "%s is not a number of packets", maxPackets);
    afterLoss = model.lossAfterLoss();
    afterArrival = model.lossAfterArrival();
    lastArrived = new double[maxPackets + 1];
    lastLost = new double[maxPackets + 1];
    lastArrived[0] = 1 - model.rate();
    lastLost[0] = model.rate();
  }

  LossWalk advance(int packets) {
    for (int i = 0; i < packets; i++) {
      step();
    }
    return this;
  }

  private void step() {
    for (int m = most; m >= fewest; m--) {
      lastLost[m + 1] = lastArrived[m] * afterArrival + lastLost[m] * afterLoss;
      lastArrived[m] = lastArrived[m] * (1 - afterArrival) + lastLost[m] * (1 - afterLoss);
    }
    lastLost[fewest] = 0;
    most++;
    while (most > fewest && mass(most) < NEGLIGIBLE) {
      drop(most--);
    }
    while (fewest < most && mass(fewest) < NEGLIGIBLE) {
      drop(fewest++);
    }
  }

  /** Turns probabilities into expected losses so far, which further steps then carry along. */
  LossWalk weighByLosses() {
    for (int m = fewest; m <= most; m++) {
      lastArrived[m] *= m;
      lastLost[m] *= m;
    }
    return this;
  }

  double massAbove(int losses) {
    double sum = 0;
    for (int m = most; m > losses; m--) {
      sum += mass(m);
    }
    return sum;
  }

  double[] distribution() {
    double[] distribution = new double[lastLost.length];
    for (int m = fewest; m <= most; m++) {
      distribution[m] = mass(m);
    }
    return distribution;
  }

  private double mass(int losses) {
    return lastArrived[losses] + lastLost[losses];
  }

  private void drop(int losses) {
    lastArrived[losses] = 0;
    lastLost[losses] = 0;
  }
}
