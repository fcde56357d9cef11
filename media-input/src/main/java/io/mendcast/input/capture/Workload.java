package io.mendcast.input.capture;

/** Keeps the encoder within real time: says which pictures to skip, and when to work faster. */
final class Workload {
  /** A later picture is skipped. Less would skip after every key frame and every busy instant. */
  private static final long MAX_LATE_NANOS = 150_000_000;

  /** However late the pictures are, one is encoded after the encoder has rested for this long. */
  private static final long MAX_REST_NANOS = 250_000_000;

  private static final long PERIOD_NANOS = 1_000_000_000;

  /** Below this share of the time, it is not the encoder that makes pictures late. */
  private static final double BUSY = 0.5;

  /** A period is bad if more than this share of its pictures is skipped. Fewer hardly show. */
  private static final double BAD_SHARE = 0.1;

  /** Fewer may be the start or another program's doing, and a faster preset is for good. */
  private static final int BAD_PERIODS = 3;

  private long lastEncodedNanos;
  private long periodStartNanos;
  private long busyNanos;
  private int encodedInPeriod;
  private int skippedInPeriod;
  private int badPeriods;
  private long skipped;

  Workload(long nowNanos) {
    periodStartNanos = nowNanos;
    lastEncodedNanos = nowNanos - MAX_REST_NANOS;
  }

  /** Tells whether there is time for a picture that was due then. */
  boolean hasTimeFor(long dueNanos, long nowNanos) {
    return nowNanos - dueNanos <= MAX_LATE_NANOS || nowNanos - lastEncodedNanos >= MAX_REST_NANOS;
  }

  void handleEncoded(long startNanos, long endNanos) {
    busyNanos += endNanos - startNanos;
    lastEncodedNanos = endNanos;
    encodedInPeriod++;
  }

  void handleSkipped() {
    skipped++;
    skippedInPeriod++;
  }

  /** Tells whether the encoder has been too slow for a while, and then starts to count anew. */
  boolean pollOverload(long nowNanos) {
    long lengthNanos = nowNanos - periodStartNanos;
    if (lengthNanos < PERIOD_NANOS) {
      return false;
    }
    boolean skipsMany = skippedInPeriod > BAD_SHARE * (skippedInPeriod + encodedInPeriod);
    badPeriods = skipsMany && busyNanos > BUSY * lengthNanos ? badPeriods + 1 : 0;
    periodStartNanos = nowNanos;
    busyNanos = 0;
    encodedInPeriod = 0;
    skippedInPeriod = 0;
    if (badPeriods < BAD_PERIODS) {
      return false;
    }
    badPeriods = 0;
    return true;
  }

  /** Returns how many pictures have been skipped. */
  long skipped() {
    return skipped;
  }
}
