package io.mendcast.simulator.report;

import static java.util.Comparator.comparingDouble;

import com.google.errorprone.annotations.FormatMethod;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;

/** An SVG plot of one measure against one setting: a line for each scheme, with error bars. */
final class Chart {
  private static final int WIDTH = 380;
  private static final int HEIGHT = 290;
  private static final int LEFT = 50;
  private static final int RIGHT = WIDTH - 20;
  private static final int TOP = 12;
  private static final int BOTTOM = HEIGHT - 46;
  private static final int LABEL_WIDTH = 26;

  private final List<Row> rows;
  private final Measure x;
  private final Measure y;
  private final double[] settings;
  private final double step;
  private final double low;
  private final double high;
  private final StringBuilder svg = new StringBuilder();

  private Chart(List<Row> rows, Measure x, Measure y) {
    this.rows = rows;
    this.x = x;
    this.y = y;
    settings = rows.stream().mapToDouble(this::setting).distinct().sorted().toArray();
    DoubleSummaryStatistics means =
        rows.stream().mapToDouble(row -> row.mean(y)).summaryStatistics();
    boolean share = y.unit() == Measure.Unit.SHARE;
    step = share ? 0.2 : 5;
    low = share ? 0 : step * Math.floor(means.getMin() / step);
    high = share ? 1 : step * (Math.floor(means.getMax() / step) + 1);
  }

  /** Plots rows that differ in the setting {@code x} alone, and have at least two values of it. */
  static String svg(List<Row> rows, Measure x, Measure y) {
    return new Chart(rows, x, y).draw();
  }

  private String draw() {
    add(
        "<svg viewBox='0 0 %d %d' role='img' aria-label='%s against %s'>",
        WIDTH, HEIGHT, y.title(), x.title());
    axes();
    rows.stream().map(Row::name).distinct().forEach(this::line);
    return svg.append("</svg>\n").toString();
  }

  private void axes() {
    for (int tick = 0; low + tick * step <= high + step / 2; tick++) {
      double value = low + tick * step;
      add("<path class='grid' d='M%d %.1fH%d'/>", LEFT, down(value), RIGHT);
      add(
          "<text x='%d' y='%.1f' text-anchor='end'>%s</text>",
          LEFT - 8, down(value) + 4, y.unit().exact(value));
    }
    double labelled = Double.NEGATIVE_INFINITY;
    for (double setting : settings) {
      double at = across(setting);
      add("<path class='grid' d='M%.1f %dv5'/>", at, BOTTOM);
      if (at - labelled >= LABEL_WIDTH) {
        add(
            "<text x='%.1f' y='%d' text-anchor='middle'>%s</text>",
            at, BOTTOM + 19, x.unit().exact(setting));
        labelled = at;
      }
    }
    add(
        "<text class='axis' x='%d' y='%d' text-anchor='middle'>%s</text>",
        (LEFT + RIGHT) / 2, HEIGHT - 6, x.title());
  }

  private void line(String scheme) {
    List<Row> points =
        rows.stream()
            .filter(row -> row.name().equals(scheme))
            .sorted(comparingDouble(this::setting))
            .toList();
    add("<g class='scheme %s'><polyline points='", scheme);
    points.forEach(row -> add("%.1f,%.1f ", across(setting(row)), down(row.mean(y))));
    add("'/>");
    for (Row row : points) {
      double at = across(setting(row));
      double mean = row.mean(y);
      double error = row.standardError(y);
      add("<path d='M%.1f %.1fV%.1f'/>", at, down(mean - error), down(mean + error));
      add(
          "<circle cx='%.1f' cy='%.1f' r='3'><title>%s at %s: %s</title></circle>",
          at, down(mean), scheme, x.unit().exact(setting(row)), Results.cell(row, y));
    }
    add("</g>");
  }

  private double setting(Row row) {
    return row.setting().getOrDefault(x, Double.NaN);
  }

  /** Settings that span a factor of ten or more are spaced by their logarithm. */
  private double across(double setting) {
    double first = settings[0];
    double last = settings[settings.length - 1];
    double share =
        first > 0 && last >= 10 * first
            ? Math.log(setting / first) / Math.log(last / first)
            : (setting - first) / (last - first);
    return LEFT + share * (RIGHT - LEFT);
  }

  private double down(double value) {
    return BOTTOM - (value - low) / (high - low) * (BOTTOM - TOP);
  }

  @FormatMethod
  private void add(String format, Object... values) {
    svg.append(String.format(Locale.ROOT, format, values));
  }
}
