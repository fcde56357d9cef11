package io.mendcast.simulator.study;

import io.mendcast.selection.Scheme;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A scheme, or with none the bound, which no sender can run. */
public record Contender(@Nullable Scheme scheme) {
  /** Returns every scheme, and the bound. */
  public static List<Contender> all() {
    return Stream.concat(
            Arrays.stream(Scheme.values()).map(Contender::new), Stream.of(new Contender(null)))
        .toList();
  }

  /** Returns the name that users write. */
  public String label() {
    return scheme == null ? "bound" : scheme.label();
  }
}
