package io.mendcast.concealment.pes;

import java.util.List;
import java.util.function.Supplier;

/** Turns the damaged PES packets of one elementary stream into whole ones. */
public interface Mender {
  /** For video of an unknown codec. Its decoder meets the hole. */
  Mender NONE = (damaged, following) -> List.of(damaged.withTrueHoles());

  /**
   * Returns the packets to put out in place of a damaged one. A hole that they still have stays
   * visible to the player, and is all that goes out of one without a header.
   *
   * @param following those that come next, as far as they have arrived
   */
  List<Pes> mend(Pes damaged, List<Pes> following);

  /** Learns from a packet that went out as it came, even if it has a hole. */
  default void pass(Pes pes) {}

  /** Returns how many of the following packets it can use. */
  default int lookahead() {
    return 0;
  }

  /** Tells whether it can mend now, or might do better a little later. */
  default boolean isReady() {
    return true;
  }

  /**
   * Tells whether the next packet must be mended even if it has no hole. Looking at it takes time.
   */
  default boolean needs(Supplier<Pes> next) {
    return false;
  }
}
