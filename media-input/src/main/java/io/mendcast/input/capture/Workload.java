package io.mendcast.input.capture;

/**
 * Keeps the encoder within real time: says which pictures to skip, and when to change the preset.
 */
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

  /** Fewer may be the start or another program's doing. */
  private static final int BAD_PERIODS = 3;

  /** Below this share of the time, a preset that takes twice as long still keeps up. */
  private static final double IDLE = 0.4;

  /**
   * Presets that are slower than the first are for spare time only, since each picture waits for
   * the encoder. One is tried below the first share, and left at once above the second.
   */
  private static final double VERY_IDLE = 0.25, NOT_SPARE = 0.55;

  /** A slower preset is tried after so many idle periods. Each try that fails doubles them. */
  private static final int MIN_IDLE_PERIODS = 5, MAX_IDLE_PERIODS = 160;

  /** A try has failed if the preset is left within so many periods. */
  private static final int TRIAL_PERIODS = 10;

  private long lastEncodedNanos;
  private long periodStartNanos;
  private long busyNanos;
  private int encodedInPeriod;
  private int skippedInPeriod;
  private int badPeriods;
  private int idlePeriods;
  private int neededIdlePeriods = MIN_IDLE_PERIODS;
  private int trialPeriodsLeft;
  private int movingInPeriod;
  private long skipped;

  /** How many presets faster than the first the encoder is. */
  private int steps;

  Workload(long nowNanos) {
    periodStartNanos = nowNanos;
    lastEncodedNanos = nowNanos - MAX_REST_NANOS;
  }

  /** Tells whether there is time for a picture that was due then. */
  boolean hasTimeFor(long dueNanos, long nowNanos) {
    return nowNanos - dueNanos <= MAX_LATE_NANOS || nowNanos - lastEncodedNanos >= MAX_REST_NANOS;
  }

  /** Takes a picture's time in the encoder, and whether much of it had changed. */
  void handleEncoded(long startNanos, long endNanos, boolean moving) {
    movingInPeriod += moving ? 1 : 0;
    busyNanos += endNanos - startNanos;
    lastEncodedNanos = endNanos;
    encodedInPeriod++;
  }

  void handleSkipped() {
    skipped++;
    skippedInPeriod++;
  }

  /** Returns 1 if the encoder should take a faster preset, -1 for a slower one, and else 0. */
  int pollStep(long nowNanos) {
    long lengthNanos = nowNanos - periodStartNanos;
    if (lengthNanos < PERIOD_NANOS) {
      return 0;
    }
    int step = judgePeriod((double) busyNanos / (double) lengthNanos);
    periodStartNanos = nowNanos;
    busyNanos = 0;
    encodedInPeriod = 0;
    skippedInPeriod = 0;
    movingInPeriod = 0;
    if (trialPeriodsLeft > 0 && --trialPeriodsLeft == 0) {
      neededIdlePeriods = MIN_IDLE_PERIODS;
    }
    if (step != 0) {
      badPeriods = 0;
      idlePeriods = 0;
    }
    return step;
  }

  /** Notes that the encoder has taken a step. */
  void handleStep(int step) {
    steps += step;
    if (step > 0 && trialPeriodsLeft > 0) {
      neededIdlePeriods = Math.min(MAX_IDLE_PERIODS, 2 * neededIdlePeriods);
    }
    trialPeriodsLeft = step < 0 ? TRIAL_PERIODS : 0;
  }

  /** Tells whether the preset is a faster one than the first. */
  boolean isHurried() {
    return steps > 0;
  }

  /** Returns how many pictures have been skipped. */
  long skipped() {
    return skipped;
  }

  private int judgePeriod(double busy) {
    boolean skipsMany = skippedInPeriod > BAD_SHARE * (skippedInPeriod + encodedInPeriod);
    badPeriods = skipsMany && busy > BUSY ? badPeriods + 1 : 0;
    // A still picture is quick at any preset, so it says nothing of the slow ones.
    boolean idle =
        steps > 0 ? busy < IDLE : busy < VERY_IDLE && 2 * movingInPeriod > encodedInPeriod;
    idlePeriods = idle && skippedInPeriod == 0 ? idlePeriods + 1 : 0;
    if (steps < 0 ? busy > NOT_SPARE : badPeriods >= BAD_PERIODS) {
      return 1;
    }
    return idlePeriods >= neededIdlePeriods ? -1 : 0;
  }
}
