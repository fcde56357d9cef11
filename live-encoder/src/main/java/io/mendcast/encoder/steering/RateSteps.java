package io.mendcast.encoder.steering;

/**
 * Chooses rates for an encoder that must start anew, with a key frame, to take one. It goes down at
 * once, since too much fills the link. It goes up late and in large steps, since too little only
 * blurs the picture somewhat.
 */
public final class RateSteps {
  private static final long SECOND = 1_000_000_000;

  /** The encoder gets this share of what is allowed, so that a small dip needs no new rate. */
  private static final double SHARE = 0.95;

  /** Below this share of its rate it changes at once. Above, only if the dip lasts. */
  private static final double SHARP_DROP = 0.8;

  private static final long DIP_NANOS = 2 * SECOND;

  /** A key frame may take half a second of the rate, so they are at least this far apart. */
  private static final long MIN_SPACING_NANOS = SECOND;

  /** A rise must have lasted the shorter, the larger it is: 10% for 10 s, and 50% for 2 s. */
  private static final double RISE_SECONDS = 1;

  private static final double MIN_RISE = 0.05;
  private static final long MIN_RISE_NANOS = 2 * SECOND;

  private double rate;
  private long changedNanos;

  /** Since when less than the rate has been allowed, and since when a step more. */
  private long lessSinceNanos;

  private long moreSinceNanos;

  /** Starts from what is allowed at time 0, in bit/s. */
  public RateSteps(double allowed) {
    rate = SHARE * allowed;
  }

  /** Returns the rate that the encoder should have. */
  public double rate() {
    return rate;
  }

  /** Takes what is allowed now, and tells whether the rate has changed. */
  public boolean handleAllowed(double allowed, long nowNanos) {
    double rise = SHARE * allowed / rate - 1;
    lessSinceNanos = allowed < rate ? lessSinceNanos : nowNanos;
    moreSinceNanos = rise > MIN_RISE ? moreSinceNanos : nowNanos;
    long moreNanos = nowNanos - moreSinceNanos;
    boolean down = allowed < SHARP_DROP * rate || nowNanos - lessSinceNanos >= DIP_NANOS;
    boolean up = moreNanos >= MIN_RISE_NANOS && rise * (double) moreNanos >= RISE_SECONDS * SECOND;
    if (!(down || up) || nowNanos - changedNanos < MIN_SPACING_NANOS) {
      return false;
    }
    rate = SHARE * allowed;
    changedNanos = nowNanos;
    lessSinceNanos = nowNanos;
    moreSinceNanos = nowNanos;
    return true;
  }
}
