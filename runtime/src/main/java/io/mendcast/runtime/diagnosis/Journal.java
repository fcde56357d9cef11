package io.mendcast.runtime.diagnosis;

import com.google.common.base.Ascii;
import io.mendcast.text.Secrets;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The latest warnings of the log, by channel. Any thread may use it. */
public final class Journal {
  private static final int KEPT_LINES = 20;
  private static final int MAX_LINE_CHARS = 1000;

  /**
   * A warning or an error of the log.
   *
   * @param nanos on the clock of the readings
   * @param logger the name of the class that logged it
   */
  public record Line(long nanos, Instant time, boolean error, String logger, String text) {}

  private final Map<String, Deque<Line>> lines = new HashMap<>();

  /** Keeps a line. The name is empty for the process as a whole, and for an only channel. */
  public synchronized void add(String channel, Line line) {
    String text = Ascii.truncate(Secrets.hide(line.text), MAX_LINE_CHARS, "…");
    Deque<Line> kept = lines.computeIfAbsent(channel, first -> new ArrayDeque<>());
    kept.addFirst(new Line(line.nanos, line.time, line.error, line.logger, text));
    if (kept.size() > KEPT_LINES) {
      // An error tells of something that has stopped for good, so warnings give way first.
      kept.removeLastOccurrence(
          kept.stream().filter(each -> !each.error).reduce((a, b) -> b).orElse(kept.getLast()));
    }
  }

  /** Returns a channel's lines and those of the process as a whole, newest first. */
  public synchronized List<Line> lines(String channel) {
    return Stream.of(channel, "")
        .distinct()
        .flatMap(name -> Stream.ofNullable(lines.get(name)).flatMap(Deque::stream))
        .sorted(Comparator.comparingLong(Line::nanos).reversed())
        .toList();
  }

  /** Drops what is kept of a channel that has gone, or starts anew. */
  public synchronized void forget(String channel) {
    lines.remove(channel);
  }
}
