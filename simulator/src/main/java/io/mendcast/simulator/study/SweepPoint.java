package io.mendcast.simulator.study;

import static java.util.Objects.requireNonNull;

import io.mendcast.simulator.report.Measure;
import io.mendcast.simulator.report.Measure.Unit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One value for each of the things that a study can sweep. */
public record SweepPoint(Map<Measure, Double> values) {
  public static final Measure BURST = new Measure("burst", "burst", Unit.COUNT);
  public static final Measure SHARED_LOSS = new Measure("shared_loss", "shared loss", Unit.SHARE);
  public static final Measure BUDGET = new Measure("repair_budget", "budget", Unit.SHARE);
  public static final Measure PARITY = new Measure("parity", "parity", Unit.COUNT);
  public static final Measure LATENCY = new Measure("latency_ms", "latency", Unit.MILLISECONDS);
  public static final Measure BITRATE = new Measure("bitrate", "bitrate", Unit.KILOBITS);

  /** Returns every combination of the values; the last measure changes fastest. */
  public static List<SweepPoint> grid(Map<Measure, List<Double>> sweep) {
    List<SweepPoint> grid = List.of(new SweepPoint(Map.of()));
    for (Map.Entry<Measure, List<Double>> axis : sweep.entrySet()) {
      grid =
          grid.stream().flatMap(at -> at.along(axis.getKey(), axis.getValue()).stream()).toList();
    }
    return grid;
  }

  /** Returns this setting with one measure set to each of the values in turn. */
  List<SweepPoint> along(Measure measure, List<Double> steps) {
    return steps.stream().distinct().map(value -> with(measure, value)).toList();
  }

  SweepPoint with(Measure measure, double value) {
    Map<Measure, Double> changed = new LinkedHashMap<>(values);
    changed.put(measure, value);
    return new SweepPoint(changed);
  }

  double get(Measure measure) {
    return requireNonNull(values.get(measure), measure.key());
  }

  int receivers() {
    return (int) get(Measure.RECEIVERS);
  }
}
