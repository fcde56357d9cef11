package io.mendcast.sender.rate;

/**
 * One batch, as it was sent and as it reached one receiver.
 *
 * @param delayMicros the least delay, plus the offset between the two clocks; it wraps
 * @param seconds how long it took to arrive
 * @param bits how much arrived
 * @param sentRate in bit/s
 * @param lost negative if datagrams of the batch before arrived in this one
 * @param sentAfterPause how many of the datagrams followed a pause
 * @param stallSeconds how much of its time went by in silences that the sender did not make; NaN if
 *     that is not known
 * @param sentToAllBits the part of {@code sentBits} that went this receiver's way
 */
record Sample(
    long batch,
    int delayMicros,
    double seconds,
    double bits,
    double sentRate,
    int sent,
    int lost,
    int sentAfterPause,
    int lostAfterPause,
    double stallSeconds,
    double sentBits,
    double sentToAllBits) {
  double loss() {
    return (double) lost / sent;
  }

  /** Returns the share of some samples' datagrams that were lost, or 0 if there are none. */
  static double loss(Iterable<Sample> samples) {
    double sent = 0;
    double lost = 0;
    for (Sample sample : samples) {
      sent += sample.sent;
      lost += sample.lost;
    }
    return sent == 0 ? 0 : Math.max(0, lost / sent);
  }

  /**
   * Returns how much of that loss can be random. A full link spares the datagrams that follow a
   * pause, so their loss is a limit, once so many standard deviations are added for chance.
   */
  static double randomLoss(Iterable<Sample> samples, double deviations) {
    double loss = loss(samples);
    double sent = 0;
    double lost = 0;
    for (Sample sample : samples) {
      sent += sample.sentAfterPause;
      lost += sample.lostAfterPause;
    }
    return sent == 0
        ? loss
        : Math.min(loss, lost / sent + deviations * Math.sqrt(loss * (1 - loss) / sent));
  }
}
