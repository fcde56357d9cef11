package io.mendcast.encoder.steering;

import io.mendcast.encoder.steering.FramePlan.Reference;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * Weighs the ways to end a lane's damage, for {@code --recovery auto}. Each has a gain in damaged
 * frames over all receivers, and a cost in bytes at the price.
 */
final class RecoveryChoice {
  /** The answer that leaves the damage. */
  static final long NOTHING = Long.MAX_VALUE;

  /**
   * Damage grows worse as it lasts, and parity passes over a receiver whose frames are damaged
   * anyway, so its losses look worse than they would be. Each frame that it waits adds this much.
   */
  private static final double WAITING = 0.5;

  private final LossHistory history;
  private final FrameCosts costs;

  RecoveryChoice(LossHistory history, FrameCosts costs) {
    this.history = history;
    this.costs = costs;
  }

  /**
   * Returns the frame from which on the lane should give up its frames, or {@link #NOTHING}.
   *
   * @param number of the frame to be coded
   * @param framesLeft until a key frame ends all damage anyway
   * @param intraAllowed whether it may give up all frames that could be a reference
   */
  long choose(Lane lane, long number, double framesLeft, double price, boolean intraAllowed) {
    long best = NOTHING;
    double bestSurplus = 0;
    for (long first : firsts(lane, intraAllowed)) {
      double bytes = first == 0 ? costs.intra() : costs.predicted(number - first + 1);
      double surplus = gain(lane, first, number, framesLeft, bytes) - price * bytes;
      if (surplus > bestSurplus) {
        bestSurplus = surplus;
        best = first;
      }
    }
    return best;
  }

  /** Returns the same to end all the damage that can be ended, at any price. */
  static long forAll(Lane lane, boolean intraAllowed) {
    return firsts(lane, intraAllowed).stream().findFirst().orElse(NOTHING);
  }

  /** There are few places to return to, however many frames are lacked. */
  private static NavigableSet<Long> firsts(Lane lane, boolean intraAllowed) {
    NavigableSet<Long> firsts = new TreeSet<>();
    for (Lane.Lack lack : lane.lacks().values()) {
      Reference reference = lane.latestBefore(lack.frame(), Long.MAX_VALUE);
      if (reference != null || intraAllowed) {
        firsts.add(reference == null ? 0 : reference.number() + 1);
      }
    }
    return firsts;
  }

  /**
   * A receiver gains if the recovery reaches it, and then until its next loss. So one that loses
   * all the time gains next to nothing, least of all from a large frame.
   */
  private double gain(Lane lane, long first, long number, double framesLeft, double extraBytes) {
    double size = 1 + extraBytes / Math.max(1, costs.usualBytes());
    double gain = 0;
    for (Map.Entry<Long, Lane.Lack> each : lane.lacks().entrySet()) {
      if (each.getValue().frame() >= first) {
        double losses = history.lossesPerFrame(each.getKey(), number);
        double waited = WAITING * (double) (number - each.getValue().frame());
        double lasting = Math.min(framesLeft, 1 / (losses + 1 / framesLeft) + waited);
        double arrives = Math.exp(-losses * lane.framesApart() * size);
        gain += each.getValue().weight() * arrives * lasting;
      }
    }
    return gain;
  }
}
