package io.mendcast.encoder.steering;

import java.util.Arrays;

/**
 * Chooses which lane each frame between two key frames goes to, by the method of Lee (2008),
 * chapters 3 to 5.
 *
 * <p>A pattern's reward is the number of frames that a receiver can expect to decode, on a channel
 * with a good and a bad state. A frame that fails earns a part, which shrinks with the distance to
 * the last good frame. Unlike Lee's, the reward also counts the bits that far references cost.
 */
final class LanePattern {
  /** How much of its worth a good frame keeps for each frame that it stands in for. */
  private static final double CORRELATION = 0.7;

  /** The frames' worth that is lost when bits for each are fewer by a factor of e. */
  private static final double BITS_WORTH = 0.5;

  private final int lanes;
  private final int maxDistance;

  /** The chance that a frame is lost, if the one before was not, and if it was. */
  private final double[] loss;

  /**
   * @param maxDistance how many frames back a reference may lie
   * @param packets in each frame
   * @param lossRate of packets
   * @param burst how many are lost in a row
   */
  LanePattern(int lanes, int maxDistance, double packets, double lossRate, double burst) {
    this.lanes = lanes;
    this.maxDistance = maxDistance;
    double rate = Math.min(0.9, lossRate);
    double starts = burst <= 1 ? rate : Math.min(1, rate / (1 - rate) / burst);
    double fresh = 1 - Math.pow(1 - starts, Math.max(1, packets));
    // A burst that hit the frame before goes on into this one if it covered that frame's end.
    double goesOn = burst <= 1 ? 0 : (burst - 1) / (burst - 1 + Math.max(1, packets));
    loss = new double[] {fresh, goesOn + (1 - goesOn) * fresh};
  }

  /** Returns the pattern in which the lanes take turns, each with a run of frames. */
  static int[] inRuns(int frames, int lanes, int run) {
    int[] pattern = new int[frames];
    Arrays.setAll(pattern, frame -> frame / run % lanes);
    return pattern;
  }

  /**
   * Returns the lane of each frame. It starts from even runs, and swaps frames while that gains.
   */
  int[] best(int frames) {
    int[] best = inRuns(frames, lanes, 1);
    for (int run = 2; run * lanes < frames; run++) {
      int[] pattern = inRuns(frames, lanes, run);
      best = reward(pattern) > reward(best) ? pattern : best;
    }
    double bestReward = reward(best);
    for (int first = 1; first < frames; first++) {
      for (int second = first + 1; second < Math.min(frames, first + maxDistance); second++) {
        int[] pattern = best.clone();
        pattern[first] = best[second];
        pattern[second] = best[first];
        double reward = best[first] == best[second] ? bestReward : reward(pattern);
        if (reward > bestReward) {
          best = pattern;
          bestReward = reward;
        }
      }
    }
    return best;
  }

  /** Returns a pattern's reward, which is negative if a reference lies too far back. */
  double reward(int[] pattern) {
    int[] last = new int[lanes];
    Arrays.fill(last, -1);
    double bits = 0;
    for (int frame = 0; frame < pattern.length; frame++) {
      int distance = last[pattern[frame]] < 0 ? 1 : frame - last[pattern[frame]];
      if (distance > maxDistance) {
        return -1;
      }
      bits += 1 + FrameCosts.GROWTH * Math.log(distance) / Math.log(2);
      last[pattern[frame]] = frame;
    }
    return expectedFrames(pattern) * (1 - BITS_WORTH * Math.log(bits / pattern.length));
  }

  /**
   * A state has a bit for each lane that is broken, above one for whether the last frame was lost.
   */
  private double expectedFrames(int[] pattern) {
    double[] chance = new double[2 << lanes];
    // The chance of each state, times the worth of what is shown in it.
    double[] shown = new double[chance.length];
    chance[0] = 1;
    double total = 0;
    for (int lane : pattern) {
      double[] nextChance = new double[chance.length];
      double[] nextShown = new double[chance.length];
      int broken = 2 << lane;
      for (int state = 0; state < chance.length; state++) {
        double lost = loss[state & 1];
        nextChance[state | broken | 1] += lost * chance[state];
        nextShown[state | broken | 1] += lost * CORRELATION * shown[state];
        nextChance[state & ~1] += (1 - lost) * chance[state];
        nextShown[state & ~1] +=
            (1 - lost) * ((state & broken) == 0 ? chance[state] : CORRELATION * shown[state]);
      }
      chance = nextChance;
      shown = nextShown;
      for (double each : shown) {
        total += each;
      }
    }
    return total;
  }
}
