package io.mendcast.sender.unicast;

import io.mendcast.sender.schedule.Timing;

/**
 * When a receiver is to ask for what it lacks.
 *
 * @param alone whether it is served alone, and asks for none of the group's parity
 * @param leadNanos how long before its time it asks for a packet
 * @param intervalNanos the least time between its requests
 */
record Terms(boolean alone, long leadNanos, long intervalNanos) {
  /** For a receiver that there is no room for: it tries again when others may have left. */
  static final Terms REFUSED = new Terms(false, 0, 30_000_000_000L);

  /** Time is kept for so many requests. At 10% loss each way, all of them fail once in 800. */
  private static final int TRIES = 4;

  /**
   * On a wire, one that is served alone loses resends as it loses the stream, and has no parity to
   * fall back on. Even at 50% loss, so many tries leave it about one packet in 8,000 short.
   */
  private static final int TRIES_ALONE = 12;

  /** Where the budget keeps packets from a receiver, further requests would only cost airtime. */
  private static final int TRIES_WHEN_SHORT = 2;

  /** A request spans at most about so many packets, so that its answer is a short burst. */
  private static final int MAX_BATCH_PACKETS = 64;

  /** For the work of both hosts, and the grain of their timers. */
  private static final long SLACK_NANOS = 2_000_000;

  /**
   * An ordinary receiver asks late, so that the group's parity comes first: with a twentieth of the
   * latency left, or up to a quarter if its tries need that or resends are {@code cheap}. One that
   * is served alone asks with half left. That rides out long stalls, and rows that it overhears
   * still save resends.
   */
  static Terms of(boolean alone, boolean isShort, boolean cheap, Timing timing) {
    long latencyNanos = timing.latencyNanos();
    long leastLeadNanos = latencyNanos / (alone ? 2 : cheap ? 4 : 20);
    long tryNanos = Math.min(latencyNanos, timing.unicastTripNanos() * 5 / 4 + SLACK_NANOS);
    if (timing.holdNanos() > 0) {
      // The first try may wait for a burst of multicast. The others fit in before the next burst.
      long gapNanos = Math.min(tryNanos, timing.holdNanos() / TRIES);
      long leadNanos =
          Math.min(latencyNanos, Math.max(leastLeadNanos, tryNanos + TRIES * gapNanos));
      return new Terms(alone, leadNanos, Math.max(gapNanos, latencyNanos / (4 * TRIES)));
    }
    long leadNanos =
        Math.max(
            leastLeadNanos, Math.min(TRIES * tryNanos, alone ? latencyNanos : latencyNanos / 4));
    long batchNanos =
        Math.min(
            leadNanos / tries(alone, isShort, cheap), MAX_BATCH_PACKETS * timing.intervalNanos());
    // A long round trip may also be a hold that has not been measured yet.
    long gapNanos = alone ? tryNanos : Math.min(tryNanos, latencyNanos / (2 * TRIES));
    return new Terms(alone, Math.max(leadNanos, tryNanos), Math.max(gapNanos, batchNanos));
  }

  /** Where resends are cheap they go by radio, which retries them by itself. */
  private static int tries(boolean alone, boolean isShort, boolean cheap) {
    if (isShort) {
      return alone ? TRIES : TRIES_WHEN_SHORT;
    }
    return alone && !cheap ? TRIES_ALONE : TRIES;
  }

  /** Returns whether a receiver on the other terms would ask far too late, or too seldom. */
  boolean isMoreUrgentThan(Terms other) {
    return leadNanos > other.leadNanos * 3 / 2 || intervalNanos * 3 / 2 < other.intervalNanos;
  }
}
