package io.mendcast.runtime.watch;

import io.mendcast.discovery.FoundStream;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The streams that searches have heard of lately. Any thread may use it. */
final class StreamList {
  /** Twenty queries. Shorter drops a stream sooner; longer keeps one that a lossy link hides. */
  static final Duration MEMORY = Duration.ofSeconds(5);

  /** As many as one search finds. */
  static final int MAX_STREAMS = 1000;

  private record Heard(FoundStream stream, long nanos) {}

  private final Map<Pick, Heard> heard = new HashMap<>();

  /** Takes what a search has found, and forgets the streams that have been missing for too long. */
  synchronized void update(List<FoundStream> found, long nowNanos) {
    heard.values().removeIf(each -> nowNanos - each.nanos() > MEMORY.toNanos());
    for (FoundStream stream : found) {
      Pick pick = Pick.of(stream);
      if (heard.size() < MAX_STREAMS || heard.containsKey(pick)) {
        heard.put(pick, new Heard(stream, nowNanos));
      }
    }
  }

  synchronized Optional<FoundStream> find(Pick pick) {
    return Optional.ofNullable(heard.get(pick)).map(Heard::stream);
  }

  /** Returns them in the order of their names. */
  synchronized List<FoundStream> streams() {
    return heard.values().stream()
        .map(Heard::stream)
        .sorted(
            Comparator.comparing(
                Pick::of,
                Comparator.comparing(Pick::name, String.CASE_INSENSITIVE_ORDER)
                    .thenComparing(Pick::group)))
        .toList();
  }
}
