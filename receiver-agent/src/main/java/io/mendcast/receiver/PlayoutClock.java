package io.mendcast.receiver;

/**
 * Maps the sender's clock onto ours, with no synchronisation.
 *
 * <p>The fastest recent datagram shows the offset between the two, since delay only ever adds. The
 * offset in use slews toward that, so output stays even while the clocks drift.
 */
final class PlayoutClock {
  /** The minimum is taken over one to two of these: longer rides out congestion, but lags drift. */
  private static final long EPOCH_NANOS = 4_000_000_000L;

  /** At most 1 part in this many: well above any crystal's drift, and too little to see. */
  private static final int SLEW = 500;

  /** A lasting error this large is a changed route or a suspended host: step, do not slew. */
  private static final long STEP_NANOS = 100_000_000;

  private final long settlingNanos;
  private long settledNanos;
  private long offsetNanos;
  private long epochEndNanos;
  private long epochMinimum;
  private long lastEpochMinimum;
  private long lastNanos;

  /**
   * For {@code settlingNanos} after the start or a long silence, before output flows, the offset
   * may jump.
   */
  PlayoutClock(int sentMicros, long nowNanos, long settlingNanos) {
    this.settlingNanos = settlingNanos;
    settledNanos = nowNanos + settlingNanos;
    offsetNanos = nowNanos - sentMicros * 1000L;
    epochMinimum = offsetNanos;
    lastEpochMinimum = offsetNanos;
    epochEndNanos = nowNanos + EPOCH_NANOS;
    lastNanos = nowNanos;
  }

  /** Unwraps a reading of the sender's clock to the value nearest to its present time. */
  long senderNanos(int sentMicros) {
    long presentMicros = (lastNanos - offsetNanos) / 1000;
    return (presentMicros + (sentMicros - (int) presentMicros)) * 1000;
  }

  /** Returns when a datagram sent at that time arrives, if nothing holds it up. */
  long localNanos(long senderNanos) {
    return senderNanos + offsetNanos;
  }

  /** Learns from a datagram's arrival, and returns its unwrapped time. */
  long observe(int sentMicros, long nowNanos) {
    long silenceNanos = Math.max(0, nowNanos - lastNanos);
    long slewNanos = silenceNanos / SLEW;
    lastNanos = nowNanos;
    long senderNanos = senderNanos(sentMicros);
    long sample = nowNanos - senderNanos;
    if (silenceNanos > 2 * EPOCH_NANOS) {
      settledNanos = nowNanos + settlingNanos;
      epochMinimum = sample;
    }
    if (nowNanos >= epochEndNanos) {
      lastEpochMinimum = epochMinimum;
      epochMinimum = sample;
      epochEndNanos = nowNanos + EPOCH_NANOS;
    }
    epochMinimum = Math.min(epochMinimum, sample);
    long error = Math.min(epochMinimum, lastEpochMinimum) - offsetNanos;
    boolean step = nowNanos < settledNanos || Math.abs(error) > STEP_NANOS;
    offsetNanos += step ? error : Math.max(-slewNanos, Math.min(slewNanos, error));
    return senderNanos;
  }
}
