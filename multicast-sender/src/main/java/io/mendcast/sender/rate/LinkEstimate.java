package io.mendcast.sender.rate;

/**
 * The rate that the link is taken to have, in bit/s. After a cut it nears the capacity that was
 * measured slowly, and once past that it grows ever faster, as TCP CUBIC does.
 */
final class LinkEstimate {
  /** A cut goes to this share of the capacity. Lower is safer if that was measured too high. */
  static final double BACK_OFF = 0.9;

  /** It reaches the capacity after this long. Longer overloads less often, and recovers later. */
  private static final double APPROACH_SECONDS = 5;

  /** Growth past the capacity, each second. More finds room sooner, and overshoots further. */
  private static final double FIRST_GROWTH = 0.03;

  private static final double GROWTH_STEP = 0.05;
  private static final double MAX_GROWTH = 0.5;

  /** It grows only while the sender uses this share of it, since otherwise nothing tests it. */
  private static final double IN_USE = 0.5;

  /** At this many times what the sender needs, the link counts as unlimited again. */
  private static final double AMPLE = 4;

  /** Below this, no picture would be left. */
  private static final double MIN_RATE = 128_000;

  private double rate = Double.POSITIVE_INFINITY;
  private double capacity = Double.POSITIVE_INFINITY;
  private double seconds;

  double rate() {
    return rate;
  }

  /** Returns the capacity that was measured at the last cut, or the rate if that is more by now. */
  double capacity() {
    return Math.max(capacity, rate);
  }

  void cutBelow(double measured) {
    rate = Math.max(MIN_RATE, BACK_OFF * Math.min(measured, rate));
    capacity = rate / BACK_OFF;
    seconds = 0;
  }

  /** Takes back the cuts since it had this rate. */
  void restore(double earlier) {
    rate = earlier;
    capacity = earlier;
    seconds = APPROACH_SECONDS;
  }

  /**
   * Grows for a time in which no overuse was found.
   *
   * @param sentRate what the sender has lately sent at most
   * @param neededRate what it would send with the encoder at its ceiling
   */
  void grow(double elapsedSeconds, double sentRate, double neededRate) {
    if (Double.isInfinite(rate) || (sentRate < IN_USE * rate && rate < neededRate)) {
      return;
    }
    seconds += elapsedSeconds;
    double past = seconds - APPROACH_SECONDS;
    double growth =
        past < 0
            ? -Math.log(BACK_OFF) / APPROACH_SECONDS
            : Math.min(MAX_GROWTH, FIRST_GROWTH + GROWTH_STEP * past);
    rate *= Math.exp(growth * elapsedSeconds);
    if (past > 0 && rate > AMPLE * neededRate) {
      rate = Double.POSITIVE_INFINITY;
    }
  }
}
