package io.mendcast.simulator.report;

import java.util.List;
import java.util.Map;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.jspecify.annotations.Nullable;

/**
 * The runs of one scheme at one setting. Both kinds of map keep their order, which is that of the
 * columns; each run has the same measures.
 *
 * @param codec that of the live encoder, if there is one
 * @param recovery likewise
 */
public record Row(
    String scheme,
    @Nullable String codec,
    @Nullable String recovery,
    Map<Measure, Double> setting,
    List<Map<Measure, Double>> runs) {
  /** Makes one for a ready stream. */
  public Row(String scheme, Map<Measure, Double> setting, List<Map<Measure, Double>> runs) {
    this(scheme, null, null, setting, runs);
  }

  /** Returns what to call it in a table or a chart. */
  String name() {
    if (recovery == null) {
      return scheme;
    }
    return codec + " " + recovery + (scheme.equals("auto") ? "" : ", scheme " + scheme);
  }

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
