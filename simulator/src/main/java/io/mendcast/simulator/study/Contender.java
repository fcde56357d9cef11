package io.mendcast.simulator.study;

import io.mendcast.encoder.settings.Recovery;
import io.mendcast.encoder.settings.VideoCodec;
import io.mendcast.selection.Scheme;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A scheme, or with none the bound, which no sender can run.
 *
 * @param codec that of the live encoder, if there is one
 * @param recovery likewise
 */
public record Contender(
    @Nullable Scheme scheme, @Nullable VideoCodec codec, @Nullable Recovery recovery) {
  /** Makes one for a ready stream. */
  public Contender(@Nullable Scheme scheme) {
    this(scheme, null, null);
  }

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
