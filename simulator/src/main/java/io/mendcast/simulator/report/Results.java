package io.mendcast.simulator.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a set of runs found.
 *
 * @param rows at least one, all with the same kinds of setting and the same number of runs
 */
public record Results(List<Row> rows) {
  /** Returns the settings that all rows share, as a line of prose. */
  public String caption() {
    Row first = rows.get(0);
    List<String> parts = new ArrayList<>();
    first
        .setting()
        .forEach(
            (measure, value) -> {
              if (!swept().contains(measure)) {
                parts.add(measure.title() + " " + measure.unit().exact(value));
              }
            });
    int runs = first.runs().size();
    parts.add(runs == 1 ? "one run" : "mean +/- standard error of " + runs + " runs");
    return String.join(", ", parts);
  }

  /** Returns a table for a terminal, in ASCII so that it survives any locale. */
  public String table() {
    List<List<String>> cells = cells();
    int names = swept().size();
    int[] widths =
        IntStream.range(0, cells.get(0).size())
            .map(i -> cells.stream().mapToInt(line -> line.get(i).length()).max().orElseThrow())
            .toArray();
    StringBuilder table = new StringBuilder();
    for (List<String> line : cells) {
      for (int i = 0; i < widths.length; i++) {
        String padding = " ".repeat(widths[i] - line.get(i).length());
        table.append(i == 0 ? "" : "   ");
        table.append(i == names ? line.get(i) + padding : padding + line.get(i));
      }
      table.append('\n');
    }
    return table.toString();
  }

  /** Returns the document that {@code --json} prints, as maps and lists. */
  public Map<String, Object> json() {
    return Map.of("results", rows.stream().map(Results::json).toList());
  }

  private static Map<String, Object> json(Row row) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("scheme", row.scheme());
    if (row.codec() != null && row.recovery() != null) {
      fields.put("codec", row.codec());
      fields.put("recovery", row.recovery());
    }
    row.setting()
        .forEach(
            (measure, value) ->
                fields.put(
                    measure.key(), value == Math.rint(value) ? (Object) value.longValue() : value));
    fields.put("runs", row.runs().size());
    Map<String, Double> errors = new LinkedHashMap<>();
    for (Measure measure : row.runs().get(0).keySet()) {
      fields.put(measure.key(), row.mean(measure));
      errors.put(measure.key(), row.standardError(measure));
    }
    if (row.runs().size() > 1) {
      fields.put("standard_error", errors);
    }
    return fields;
  }

  /** The settings that differ between rows. */
  List<Measure> swept() {
    return rows.get(0).setting().keySet().stream()
        .filter(m -> rows.stream().map(row -> row.setting().get(m)).distinct().count() > 1)
        .toList();
  }

  List<Measure> measures() {
    return rows.stream().flatMap(row -> row.runs().get(0).keySet().stream()).distinct().toList();
  }

  /** The heading, then a line for each row: the swept settings, the scheme, the measures. */
  List<List<String>> cells() {
    List<Measure> swept = swept();
    List<Measure> measures = measures();
    List<List<String>> cells = new ArrayList<>();
    cells.add(
        line(
            swept.stream().map(Measure::title),
            rows.get(0).recovery() == null ? "scheme" : "recovery",
            measures.stream().map(Measure::title)));
    for (Row row : rows) {
      cells.add(
          line(
              swept.stream().map(m -> m.unit().exact(row.setting().getOrDefault(m, Double.NaN))),
              row.name(),
              measures.stream().map(m -> cell(row, m))));
    }
    return cells;
  }

  private static List<String> line(Stream<String> settings, String scheme, Stream<String> values) {
    return Stream.of(settings, Stream.of(scheme), values).flatMap(part -> part).toList();
  }

  static String cell(Row row, Measure measure) {
    if (!row.has(measure)) {
      return "-";
    }
    String mean = measure.unit().rounded(row.mean(measure));
    return row.runs().size() == 1
        ? mean
        : mean + " +/-" + measure.unit().number(row.standardError(measure));
  }
}
