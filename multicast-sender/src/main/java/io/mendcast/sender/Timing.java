package io.mendcast.sender;

/**
 * Measures the stream's pace and the round trip, and divides the latency between the window and its
 * rounds of repair.
 *
 * <p>A receiver plays a packet one latency after it would have arrived. Parity takes the same path,
 * so what leaves within the latency, less a margin for jitter, is in time.
 */
final class Timing {
  /**
   * At 5% loss each round leaves about a tenth of what is lacking; more would shorten the window.
   */
  private static final int MAX_ROUNDS = 5;

  private static final long MILLI = 1_000_000;
  private static final long ASSUMED_ROUND_TRIP_NANOS = 10 * MILLI;

  private final long latencyNanos;
  private boolean repairsOnRequest;
  private final long[] roundTrips = new long[32];
  private long samples;
  private long roundTripNanos = ASSUMED_ROUND_TRIP_NANOS;
  private long jitterNanos;
  private long intervalNanos = 5 * MILLI;
  private long lastPacketNanos = -1;

  Timing(long latencyNanos) {
    this.latencyNanos = latencyNanos;
  }

  void setRepairsOnRequest(boolean value) {
    repairsOnRequest = value;
  }

  void handlePacket(long nowNanos) {
    if (lastPacketNanos >= 0) {
      intervalNanos += (Math.min(nowNanos - lastPacketNanos, latencyNanos) - intervalNanos) / 32;
    }
    lastPacketNanos = nowNanos;
  }

  /**
   * Takes the time from a poll to an answer. The second longest of late counts: one may be a freak.
   */
  void handleRoundTrip(long nanos) {
    roundTrips[(int) (samples++ % roundTrips.length)] = nanos;
    long shortest = Long.MAX_VALUE;
    long longest = 0;
    long second = 0;
    for (int i = 0; i < Math.min(samples, roundTrips.length); i++) {
      shortest = Math.min(shortest, roundTrips[i]);
      second = Math.max(second, Math.min(longest, roundTrips[i]));
      longest = Math.max(longest, roundTrips[i]);
    }
    roundTripNanos = Math.max(shortest, second);
    jitterNanos = (roundTripNanos - shortest) / 2;
  }

  long latencyNanos() {
    return latencyNanos;
  }

  /** Returns the mean time between packets. */
  long intervalNanos() {
    return intervalNanos;
  }

  /** Returns how long a poll waits for a datagram to ride on before it gets a heartbeat. */
  long rideNanos() {
    return Math.max(MILLI, Math.min(intervalNanos * 2, latencyNanos / 40));
  }

  /**
   * Returns how long a poll stays open: a round trip from its second copy, as the first may be
   * lost.
   */
  long answerNanos() {
    return roundTripNanos + roundTripNanos / 8 + MILLI + Math.min(intervalNanos, rideNanos());
  }

  /** Returns how long one round takes: poll, answers, plan and parity. */
  long roundNanos() {
    return answerNanos() + rideNanos() + MILLI;
  }

  /** Returns how long planning may go on before the best plan so far is sent. */
  long planningNanos() {
    return Math.max(2 * MILLI, Math.min(20 * MILLI, latencyNanos / 50));
  }

  /** Returns how many rounds a window's first packet gets. They may take half of the latency. */
  int rounds() {
    return repairsOnRequest ? (int) Math.min(MAX_ROUNDS, latencyNanos / 2 / roundNanos()) : 0;
  }

  /** Returns for how long after it was sent a packet can be repaired. */
  long repairableNanos() {
    return latencyNanos - Math.min(latencyNanos / 8, 2 * MILLI + jitterNanos);
  }

  /** Returns how long a window may run. A tenth of the latency is kept in any case, for stalls. */
  long windowNanos() {
    return repairableNanos() - Math.max(rounds() * roundNanos(), latencyNanos / 10);
  }
}
