package io.mendcast.encoder.steering;

import io.mendcast.encoder.steering.FramePlan.Reference;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Weighs the ways to end a lane's damage, for {@code --recovery auto}. Each has a gain in damaged
 * frames over all receivers, and a cost in bytes at the price.
 */
final class RecoveryChoice {
  /** The answer that leaves the damage. */
  static final long NOTHING = Long.MAX_VALUE;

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
    NavigableMap<Long, Double> gains = new TreeMap<>();
    for (Map.Entry<Long, Lane.Lack> each : lane.lacks().entrySet()) {
      // A receiver gains until its next loss, so one that loses all the time gains little.
      double lasting = 1 / (history.lossesPerFrame(each.getKey(), number) + 1 / framesLeft);
      gains.merge(each.getValue().frame(), each.getValue().weight() * lasting, Double::sum);
    }
    long best = NOTHING;
    double bestSurplus = 0;
    double gain = 0;
    for (Map.Entry<Long, Double> first : gains.descendingMap().entrySet()) {
      gain += first.getValue();
      Reference reference = lane.latestBefore(first.getKey(), Long.MAX_VALUE);
      if (reference == null && !intraAllowed) {
        break;
      }
      double bytes =
          reference == null ? costs.intra() : costs.predicted(number - reference.number());
      if (gain - price * bytes > bestSurplus) {
        bestSurplus = gain - price * bytes;
        best = first.getKey();
      }
    }
    return best;
  }
}
