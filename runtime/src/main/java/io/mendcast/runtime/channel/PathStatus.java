package io.mendcast.runtime.channel;

import static java.util.stream.Collectors.joining;

import io.mendcast.protocol.paths.PathHealth;
import io.mendcast.protocol.paths.PathHealth.State;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How one path of a channel stands, if it has several.
 *
 * @param name its interface, and a number if that interface brings several paths
 * @param linkProblem why the interface cannot be used, while that is so
 * @param filtered whether a strict reverse-path filter may drop what it brings
 */
public record PathStatus(
    String name, PathHealth health, @Nullable String linkProblem, boolean filtered) {
  /** An interface that is down shows it sooner than the stream does, and also without one. */
  public State state() {
    return linkProblem != null ? State.DEAD : health.state();
  }

  /** Returns the share of packets that it loses, if that is known. */
  public @Nullable Double loss() {
    return state() == State.DEAD ? Double.valueOf(1) : health.loss();
  }

  /** Returns its name and its loss, in a few words. */
  public String brief() {
    Double loss = loss();
    if (state() == State.DEAD || loss == null) {
      return name + (loss == null ? " unknown" : " dead");
    }
    return String.format(Locale.ROOT, "%s %.1f%%", name, 100 * loss);
  }

  /** Returns a line for the log, if there are paths. */
  static Optional<String> describe(List<PathStatus> paths) {
    return Optional.of(
            paths.stream()
                .map(PathStatus::brief)
                .collect(joining(", ", "loss of each path lately: ", "")))
        .filter(any -> !paths.isEmpty());
  }
}
