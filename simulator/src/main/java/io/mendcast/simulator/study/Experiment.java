package io.mendcast.simulator.study;

import io.mendcast.simulator.report.Measure;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.DoubleConsumer;
import java.util.function.IntFunction;

/** Something to run for a scheme, a setting and a seed. Several threads may run it at once. */
public interface Experiment {
  /** Runs once, telling {@code progress} the share done. The same arguments give the same run. */
  Run run(Contender contender, SweepPoint setting, long seed, DoubleConsumer progress)
      throws IOException, InterruptedException;

  /**
   * What a run gave.
   *
   * @param output makes a receiver's stream, if the experiment has a clip
   * @param concealed makes the same as {@code receive --conceal} would put it out
   */
  record Run(
      Map<Measure, Double> scores, IntFunction<byte[]> output, IntFunction<byte[]> concealed) {
    /** A run whose outputs no receiver makes, so that nothing conceals them. */
    Run(Map<Measure, Double> scores, IntFunction<byte[]> output) {
      this(scores, output, output);
    }

    /** Starts the scores from each receiver's share of frames intact. */
    static Map<Measure, Double> scoresOf(double[] framesIntact) {
      Map<Measure, Double> scores = new LinkedHashMap<>();
      scores.put(Measure.FRAMES_INTACT, Arrays.stream(framesIntact).average().orElseThrow());
      scores.put(Measure.WORST_RECEIVER, Arrays.stream(framesIntact).min().orElseThrow());
      return scores;
    }
  }
}
