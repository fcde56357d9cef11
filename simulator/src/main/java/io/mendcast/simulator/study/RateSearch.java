package io.mendcast.simulator.study;

import java.io.IOException;
import java.util.function.ToDoubleFunction;

/**
 * Finds the bit rate to give an encoder so that a run takes a wanted rate. The two differ by
 * headers, repair and reports, and by what the encoder leaves unused.
 */
public final class RateSearch {
  /** Each try encodes the whole clip, and the losses of each fall on other frames. */
  static final int MAX_TRIES = 4;

  /** A rate this close to its target changes the picture by under 0.1 dB. */
  private static final double CLOSE = 0.01;

  private RateSearch() {}

  /** Runs once, with the encoder set to a rate. */
  public interface AtRate<T> {
    T run(double setting) throws IOException, InterruptedException;
  }

  /**
   * Repeats a run, from a first guess of its setting, and returns the one whose rate is nearest to
   * the target.
   */
  public static <T> T reaching(
      double target, double guess, AtRate<T> runs, ToDoubleFunction<T> rate)
      throws IOException, InterruptedException {
    ToDoubleFunction<T> miss = run -> Math.abs(rate.applyAsDouble(run) / target - 1);
    double setting = guess;
    T best = runs.run(setting);
    T last = best;
    for (int tries = 1; tries < MAX_TRIES && miss.applyAsDouble(best) > CLOSE; tries++) {
      setting *= target / rate.applyAsDouble(last);
      last = runs.run(setting);
      best = miss.applyAsDouble(last) < miss.applyAsDouble(best) ? last : best;
    }
    return best;
  }
}
