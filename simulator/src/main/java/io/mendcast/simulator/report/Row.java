package io.mendcast.simulator.report;

import java.util.List;
import java.util.Map;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/**
 * The runs of one scheme at one setting. Both kinds of map keep their order, which is that of the
 * columns; each run has the same measures.
 */
public record Row(String scheme, Map<Measure, Double> setting, List<Map<Measure, Double>> runs) {
  boolean has(Measure measure) {
    return runs.get(0).containsKey(measure);
  }

  /** Returns the mean over the runs. */
  public double mean(Measure measure) {
    return statistics(measure).getMean();
  }

  double standardError(Measure measure) {
    return statistics(measure).getStandardDeviation() / Math.sqrt(runs.size());
  }

  private SummaryStatistics statistics(Measure measure) {
    SummaryStatistics statistics = new SummaryStatistics();
    runs.forEach(run -> statistics.addValue(run.getOrDefault(measure, Double.NaN)));
    return statistics;
  }
}
