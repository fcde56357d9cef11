package io.mendcast.simulator.study;

import io.mendcast.simulator.report.Measure;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The values that a study gives each setting, in the order of the table's columns.
 *
 * @param unstated as in {@link SweepPoint}
 */
public record Sweep(Map<Measure, List<Double>> values, Set<Measure> unstated) {
  /** Returns this sweep with a further setting. */
  public Sweep and(Measure measure, List<Double> steps) {
    Map<Measure, List<Double>> more = new LinkedHashMap<>(values);
    more.put(measure, steps);
    return new Sweep(more, unstated);
  }

  /** Returns every combination of the values; the last measure changes fastest. */
  public List<SweepPoint> grid() {
    List<SweepPoint> grid = List.of(new SweepPoint(Map.of(), Set.of()));
    for (Map.Entry<Measure, List<Double>> axis : values.entrySet()) {
      grid =
          grid.stream().flatMap(at -> at.along(axis.getKey(), axis.getValue()).stream()).toList();
    }
    return grid.stream().map(point -> new SweepPoint(point.values(), unstated)).toList();
  }

  /** Returns the point at the middle of each list. */
  SweepPoint centre() {
    Map<Measure, Double> middles = new LinkedHashMap<>();
    values.forEach((measure, steps) -> middles.put(measure, steps.get((steps.size() - 1) / 2)));
    return new SweepPoint(middles, unstated);
  }
}
