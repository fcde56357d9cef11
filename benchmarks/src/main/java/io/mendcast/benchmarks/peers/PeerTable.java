package io.mendcast.benchmarks.peers;

import io.mendcast.simulator.report.Measure.Unit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.stat.StatUtils;

/** A comparison as Markdown: the figures, and the settings that gave them. */
record PeerTable(List<Case> cases, List<ConfiguredPeer> tools, TrialLog trialLog) {
  String figures() {
    return table(
        List.of(
            "Frames intact",
            "Y-PSNR",
            "Extra bytes",
            "Feedback",
            "Worst receiver",
            "Airtime",
            "Late",
            "Cores",
            "Receiver"),
        runs ->
            List.of(
                withError(runs, Score::framesIntact, Unit.SHARE, 100),
                withError(runs, Score::psnrDb, Unit.DECIBELS, 1),
                Unit.SHARE.rounded(Score.mean(runs, Score::extraBytes)),
                Math.round(Score.mean(runs, Score::feedbackPacketsPerSecond)) + "/s",
                Unit.SHARE.rounded(Score.mean(runs, Score::worstFramesIntact)),
                runs.get(0).airtime() > 0
                    ? Unit.SHARE.rounded(Score.mean(runs, Score::airtime))
                    : "-",
                Unit.SHARE.rounded(Score.mean(runs, Score::late)),
                String.format(Locale.ROOT, "%.3f", Score.mean(runs, Score::cores)),
                Math.round(Score.mean(runs, Score::receiverMegabytes)) + " MB"));
  }

  String settings() {
    return table(
        List.of("Runs", "Settings"),
        runs -> {
          String settings = runs.get(0).settings();
          return List.of("" + runs.size(), settings.isEmpty() ? "defaults" : "`" + settings + "`");
        });
  }

  private String table(List<String> headings, Function<List<Score>, List<String>> cells) {
    StringBuilder table = new StringBuilder(line("Case", "Tool", headings));
    table.append("|---".repeat(headings.size() + 2)).append("|\n");
    for (Case conditions : cases) {
      String title = "**" + title(conditions) + "**";
      for (ConfiguredPeer tool : tools) {
        List<Score> runs = trialLog.runs(conditions, tool);
        if (!runs.isEmpty()) {
          table.append(line(title, tool.title(), cells.apply(runs)));
          title = "";
        }
      }
    }
    return table.toString();
  }

  private static String title(Case conditions) {
    String link = conditions.capped() ? "capped at +" + conditions.capPercent() + "%" : "ample";
    return conditions.inRoom() ? "the room, 1 s" : link + ", " + audience(conditions);
  }

  /** Describes all of a case but its link. */
  static String audience(Case conditions) {
    int millis = conditions.latencyMillis();
    return "%s, %d receivers, %s"
        .formatted(
            millis % 1000 == 0 ? millis / 1000 + " s" : millis + " ms",
            conditions.receivers(),
            conditions.lossName());
  }

  private static String line(String conditions, String tool, List<String> values) {
    List<String> cells = new ArrayList<>(List.of(conditions, tool));
    cells.addAll(values);
    return "| " + String.join(" | ", cells) + " |\n";
  }

  /** The mean, and its standard error if that shows in one decimal. */
  private static String withError(
      List<Score> runs, ToDoubleFunction<Score> measure, Unit unit, int scale) {
    double[] values = runs.stream().mapToDouble(measure).toArray();
    double error = scale * Math.sqrt(StatUtils.variance(values) / values.length);
    return unit.rounded(Score.mean(runs, measure))
        + (error < 0.05 ? "" : String.format(Locale.ROOT, " ±%.1f", error));
  }
}
