package io.mendcast.discovery;

import java.util.Random;

/** The times that RFC 6762 sets for both ends. */
final class Timing {
  static final long MILLISECOND = 1_000_000;
  static final long SECOND = 1000 * MILLISECOND;

  /** The lifetime of what a one-shot query is told (section 6.7). */
  static final int ONE_SHOT_TTL_SECONDS = 10;

  private Timing() {}

  /** Returns a wait of 20 to 120 ms, which keeps hosts from speaking at once (section 6). */
  static long jitterNanos(Random random) {
    return random.nextLong(20 * MILLISECOND, 120 * MILLISECOND);
  }
}
