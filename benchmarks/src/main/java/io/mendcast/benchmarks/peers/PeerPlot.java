package io.mendcast.benchmarks.peers;

import com.google.errorprone.annotations.FormatMethod;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * Picture against repair bytes as an SVG, with a point for each cap of the first case's audience.
 * It has no background, and colours that show on white and on black. Marks differ in shape too.
 */
final class PeerPlot {
  private static final int WIDTH = 720;
  private static final int HEIGHT = 390;
  private static final int LEFT = 64;
  private static final int RIGHT = 700;
  private static final int TOP = 78;
  private static final int BOTTOM = 340;
  private static final int MIN_DB = 15;
  private static final int MAX_DB = 45;
  private static final String INK = "#767d86";

  /** The axis is logarithmic, since tools lie between under 1% and over 50%. */
  private static final double MIN_PERCENT = 0.7;

  private static final double MAX_PERCENT = 70;
  private static final List<Integer> PERCENT_TICKS = List.of(1, 2, 5, 10, 20, 50);

  private record Style(String colour, String mark) {}

  private static final List<Style> STYLES =
      List.of(
          new Style("#2b7de9", "m-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0"),
          new Style("#12a5c2", "m-2-6h4v4h4v4h-4v4h-4v-4h-4v-4h4z"),
          new Style("#6f6fe0", "m-6-2h12v4h-12z"),
          new Style("#d6456b", "m-2-6h4v12h-4z"),
          new Style("#d9730d", "m-4-4h8v8h-8z"),
          new Style("#b857c9", "m0-5.5l5.5 9.5h-11z"),
          new Style("#1f9d6b", "m0-6l6 6l-6 6l-6-6z"),
          new Style(INK, "m0 5.5l5.5-9.5h-11z"));

  private record Point(double x, double y) {}

  private final StringBuilder svg = new StringBuilder();
  private int legendX = RIGHT;
  private int legendY = TOP - 14;

  private PeerPlot() {}

  static String of(List<Case> cases, List<ConfiguredPeer> tools, TrialLog trialLog) {
    Case audience = cases.get(0).uncapped();
    PeerPlot plot = new PeerPlot();
    plot.frame(PeerTable.audience(audience));
    // Last to first, so that the first lies on top.
    for (int i = tools.size() - 1; i >= 0; i--) {
      List<Point> points = new ArrayList<>();
      for (Case conditions : cases) {
        List<Score> runs = trialLog.runs(conditions, tools.get(i));
        if (conditions.uncapped().equals(audience) && !runs.isEmpty()) {
          double percent = 100 * Score.mean(runs, Score::extraBytes);
          points.add(new Point(x(percent), y(Score.mean(runs, Score::psnrDb))));
        }
      }
      points.sort(Comparator.comparingDouble(Point::x));
      plot.series(i, tools.get(i).title(), points);
    }
    return plot.svg + "</svg>\n";
  }

  private void frame(String audience) {
    add(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %d' width='%1$d' role='img'"
            + " font-family='system-ui,sans-serif' font-size='13' fill='%s'>",
        WIDTH, HEIGHT, INK);
    String title = "Picture against repair bytes: " + audience + " loss of 5%";
    add("<title>%s</title>", title);
    add("<text x='%d' y='20' font-size='15' font-weight='600'>%s</text>", LEFT, title);
    for (int db = MIN_DB; db <= MAX_DB; db += 5) {
      add("<path d='M%d %.1fH%d' stroke='%s' opacity='.25'/>", LEFT, y(db), RIGHT, INK);
      add("<text x='%d' y='%.1f' text-anchor='end'>%d</text>", LEFT - 8, y(db) + 4, db);
    }
    for (int tick : PERCENT_TICKS) {
      add("<path d='M%.1f %dV%d' stroke='%s' opacity='.25'/>", x(tick), TOP, BOTTOM, INK);
      add("<text x='%.1f' y='%d' text-anchor='middle'>%d%%</text>", x(tick), BOTTOM + 18, tick);
    }
    add(
        "<text x='%d' y='%d' text-anchor='middle'>Repair, headers and feedback, as a share of the"
            + " stream's bytes (log scale)</text>",
        (LEFT + RIGHT) / 2, HEIGHT - 10);
    add(
        "<text transform='translate(22 %d) rotate(-90)' text-anchor='middle'>Y-PSNR in dB</text>",
        (TOP + BOTTOM) / 2);
  }

  private void series(int index, String title, List<Point> points) {
    Style style = STYLES.get(index % STYLES.size());
    // The legend fills from the right, with a generous guess at the text's width.
    int width = 32 + 8 * title.length();
    if (legendX < width) {
      legendX = RIGHT;
      legendY -= 20;
    }
    legendX -= width;
    add("<g fill='%s'>", style.colour());
    add("<path d='M%d %d%s'/>", legendX, legendY, style.mark());
    add("<text x='%d' y='%d' font-weight='600'>%s</text>", legendX + 12, legendY + 5, title);
    add(
        "<polyline points='%s' fill='none' stroke='%s' stroke-width='2'/>",
        points.stream()
            .map(point -> String.format(Locale.ROOT, "%.1f,%.1f", point.x(), point.y()))
            .collect(Collectors.joining(" ")),
        style.colour());
    points.forEach(point -> add("<path d='M%.1f %.1f%s'/>", point.x(), point.y(), style.mark()));
    add("</g>");
  }

  private static double x(double percent) {
    double along =
        Math.log(Math.max(percent, MIN_PERCENT) / MIN_PERCENT)
            / Math.log(MAX_PERCENT / MIN_PERCENT);
    return LEFT + Math.min(1, along) * (RIGHT - LEFT);
  }

  private static double y(double db) {
    return BOTTOM - (Math.max(db, MIN_DB) - MIN_DB) / (MAX_DB - MIN_DB) * (BOTTOM - TOP);
  }

  @FormatMethod
  private void add(String format, Object... values) {
    svg.append(String.format(Locale.ROOT, format, values)).append('\n');
  }
}
