package io.mendcast.cli.terminal;

import static io.mendcast.runtime.diagnosis.Words.percent;
import static java.util.stream.Collectors.toCollection;

import io.mendcast.input.capture.EncodingStats;
import io.mendcast.runtime.diagnosis.Cause;
import io.mendcast.runtime.diagnosis.ChannelStatus;
import io.mendcast.runtime.diagnosis.Diagnosis;
import io.mendcast.runtime.diagnosis.Figures;
import io.mendcast.runtime.diagnosis.Level;
import io.mendcast.runtime.diagnosis.Summary;
import io.mendcast.text.Platform;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.slf4j.LoggerFactory;

/** One live line at the foot of a terminal. The log scrolls above it. */
final class StatusLine implements AutoCloseable {
  private static final String ERASE = "\033[K";

  /** Turns wrapping off, since a line that has wrapped cannot be drawn over. */
  private static final String NO_WRAP = "\033[?7l";

  private static final String WRAP = "\033[?7h";

  /** Each channel has the line for this many updates in turn. */
  private static final int TURN = 3;

  /** What stands on the terminal, as the characters that draw it and return to its start. */
  private static volatile String drawn = "";

  private boolean visible =
      Platform.current().terminal().isInteractive() && !"dumb".equals(System.getenv("TERM"));
  private int updates;

  /** Writes a line of the log to standard error, and the status line again below it. */
  static void printAbove(String text) {
    String line = drawn;
    System.err.print((line.isEmpty() ? "" : ERASE) + text + System.lineSeparator() + line);
  }

  /** Puts a channel's status in about 80 columns. */
  private static String describe(ChannelStatus status) {
    Figures recent = status.recent();
    Diagnosis verdict = status.diagnosis();
    // A problem comes first, since the terminal cuts off the end of a long line.
    List<String> parts =
        verdict.mainCauses().stream()
            .filter(cause -> cause.level().isProblem() && cause != Cause.BUDGET)
            .map(Cause::label)
            .collect(toCollection(ArrayList::new));
    if (recent.bitsPerSecond() != null && recent.bitsPerSecond() > 0) {
      parts.add(String.format(Locale.ROOT, "%.1f Mbit/s", recent.bitsPerSecond() / 1e6));
    }
    EncodingStats encoding = status.totals() == null ? null : status.totals().encoding();
    if (encoding != null) {
      long recoveries = encoding.encoder().recoveries();
      parts.add(String.format(Locale.ROOT, "aim %.1f", encoding.encoder().targetRate() / 1e6));
      parts.add(recoveries + (recoveries == 1 ? " recovery" : " recoveries"));
    }
    if (recent.receivers() != null) {
      parts.add(recent.receivers() + (recent.receivers() == 1 ? " receiver" : " receivers"));
    }
    if (recent.lossBeforeRepair() != null && recent.lossAfterRepair() != null) {
      parts.add(
          "loss " + percent(recent.lossBeforeRepair()) + " > " + percent(recent.lossAfterRepair()));
    }
    if (status.totals() != null) {
      status.totals().paths().forEach(path -> parts.add(path.brief()));
    }
    if (recent.framesIntact() != null) {
      parts.add((int) (100 * recent.framesIntact()) + "% intact");
    }
    if (recent.repairOverhead() != null && recent.repairBudget() != null) {
      parts.add(
          "repair " + percent(recent.repairOverhead()) + " of " + percent(recent.repairBudget()));
    }
    if (recent.unicastOverhead() != null && recent.unicastOverhead() > 0) {
      parts.add("unicast " + percent(recent.unicastOverhead()));
    }
    if (verdict.neededBudget() != null) {
      parts.add("needs " + percent(verdict.neededBudget()));
    } else if (verdict.level() != Level.GOOD || parts.isEmpty()) {
      parts.add(verdict.text());
    }
    String label = status.name().isEmpty() ? "" : "[" + status.name() + "] ";
    return label + String.join(" | ", parts);
  }

  /** Channels take turns. If some have a problem, those do, after a summary that names them. */
  static String text(List<ChannelStatus> channels, int turn) {
    List<ChannelStatus> bad =
        channels.stream().filter(each -> each.diagnosis().level().isProblem()).toList();
    List<String> lines = new ArrayList<>();
    if (channels.size() > 1 && !bad.isEmpty()) {
      lines.add(Summary.of(channels).text());
    }
    (bad.isEmpty() ? channels : bad).forEach(status -> lines.add(describe(status)));
    return lines.get(turn % lines.size()).replaceAll("\\p{Cc}", "?");
  }

  synchronized void show(List<ChannelStatus> channels) {
    if (visible) {
      boolean quiet = !LoggerFactory.getLogger(StatusLine.class).isInfoEnabled();
      draw(quiet ? "" : NO_WRAP + text(channels, updates++ / TURN) + WRAP + "\r");
    }
  }

  @Override
  public synchronized void close() {
    draw("");
    visible = false;
  }

  private static void draw(String line) {
    if (!line.isEmpty() || !drawn.isEmpty()) {
      drawn = line;
      System.err.print(ERASE + line);
      System.err.flush();
    }
  }
}
