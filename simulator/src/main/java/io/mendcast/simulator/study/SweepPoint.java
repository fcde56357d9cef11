package io.mendcast.simulator.study;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import io.mendcast.simulator.report.Measure;
import io.mendcast.simulator.report.Measure.Unit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;

/**
 * One value for each of the things that a study can sweep.
 *
 * @param unstated those whose value is only the default, which the sender is therefore not told
 */
public record SweepPoint(Map<Measure, Double> values, Set<Measure> unstated) {
  public static final Measure BURST = new Measure("burst", "burst", Unit.COUNT);
  public static final Measure SHARED_LOSS = new Measure("shared_loss", "shared loss", Unit.SHARE);
  public static final Measure BUDGET = new Measure("repair_budget", "budget", Unit.SHARE);
  public static final Measure PARITY = new Measure("parity", "parity", Unit.COUNT);
  public static final Measure LATENCY = new Measure("latency_ms", "latency", Unit.MILLISECONDS);
  public static final Measure BITRATE = new Measure("bitrate", "bitrate", Unit.KILOBITS);

  /** Returns this setting with one measure stated as each of the values in turn. */
  List<SweepPoint> along(Measure measure, List<Double> steps) {
    return steps.stream().distinct().map(value -> with(measure, value)).toList();
  }

  SweepPoint with(Measure measure, double value) {
    Map<Measure, Double> changed = new LinkedHashMap<>(values);
    changed.put(measure, value);
    return new SweepPoint(changed, Sets.difference(unstated, Set.of(measure)).immutableCopy());
  }

  OptionalDouble stated(Measure measure) {
    return unstated.contains(measure) ? OptionalDouble.empty() : OptionalDouble.of(get(measure));
  }

  double get(Measure measure) {
    return requireNonNull(values.get(measure), measure.key());
  }

  int receivers() {
    return (int) get(Measure.RECEIVERS);
  }
}
