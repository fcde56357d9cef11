package io.mendcast.sender.path;

import com.google.common.primitives.Longs;

/** Moves an automatic latency to the least that the path allows: up at once, and down slowly. */
final class LatencyChoice {

  private static final long MAX_NANOS = 3_000_000_000L;

  /** Time for a window of about two frames, over which parity is computed. */
  private static final long WINDOW_NANOS = 70_000_000;

  /** Where hardly anything is lost, there is no parity to save, and each frame is a window. */
  private static final long CLEAN_WINDOW_NANOS = 20_000_000;

  private static final double CLEAN_LOSS = 0.002;

  /** Hosts take about this long now and then, however quick the network is. */
  private static final long LEAST_TRIP_NANOS = 10_000_000;

  /** And time for so many round trips of repair. */
  private static final int TRIPS = 3;

  /** It falls only after this long without cause to rise. A rise makes every player wait. */
  private static final long CALM_NANOS = 2_000_000_000;

  /**
   * It falls by this part of the time that passes, so the stream plays that much faster meanwhile.
   */
  private static final int FALL_DIVISOR = 20;

  /** A long round trip may be a stalled host's. It raises the latency to no more than this. */
  private static final long MAX_UNPROVEN_NANOS = 500_000_000;

  /** A round trip that even the nearest receiver has had for so many updates is the path's own. */
  private static final int LASTING_UPDATES = 40;

  private final long[] tripsNanos = new long[LASTING_UPDATES];
  private int updates;
  private long latencyNanos;
  private long neededNanos;
  private long calmNanos = Long.MAX_VALUE;
  private long lastNanos;

  LatencyChoice(long firstNanos) {
    latencyNanos = firstNanos;
  }

  /**
   * Returns the latency from now on. It is called ten times a second.
   *
   * @param holdNanos for how long an access point sends no multicast
   * @param tripNanos how long a request for repair may take to be answered
   * @param quickestNanos the same for the nearest receiver
   * @param loss that of the worst receiver
   * @param leastNanos what it must not fall below, for another reason
   */
  long update(
      long holdNanos,
      long tripNanos,
      long quickestNanos,
      double loss,
      long leastNanos,
      long nowNanos) {
    tripsNanos[updates] = quickestNanos;
    updates = (updates + 1) % LASTING_UPDATES;
    long waitNanos =
        holdNanos + (holdNanos == 0 && loss < CLEAN_LOSS ? CLEAN_WINDOW_NANOS : WINDOW_NANOS);
    long wanted =
        Math.max(
            leastNanos,
            Math.max(
                Math.min(MAX_NANOS, needed(waitNanos, Longs.min(tripsNanos))),
                Math.min(MAX_UNPROVEN_NANOS, needed(waitNanos, tripNanos))));
    if (calmNanos == Long.MAX_VALUE || wanted >= neededNanos || nowNanos >= calmNanos) {
      // The first finding may be of a path that has not shown its hold yet.
      neededNanos = calmNanos == Long.MAX_VALUE ? Math.max(wanted, latencyNanos) : wanted;
      calmNanos = nowNanos + CALM_NANOS;
    }
    if (neededNanos > latencyNanos + latencyNanos / 8) {
      latencyNanos = neededNanos;
    } else if (neededNanos < latencyNanos) {
      latencyNanos =
          Math.max(
              neededNanos,
              latencyNanos - Math.min(nowNanos - lastNanos, CALM_NANOS) / FALL_DIVISOR);
    }
    lastNanos = nowNanos;
    return latencyNanos / 1_000_000 * 1_000_000;
  }

  private static long needed(long waitNanos, long tripNanos) {
    return waitNanos + TRIPS * Math.max(LEAST_TRIP_NANOS, tripNanos);
  }
}
