package io.mendcast.sender.rate;

/**
 * A finding that the link to one receiver is sent more than it takes.
 *
 * @param capacity what it delivered meanwhile, before any random loss, in bit/s
 * @param sentRate what it was sent
 * @param firstBatch the first of the batches that show it
 * @param loss the share of those batches' datagrams that were lost
 * @param usualLoss the same for the time before
 */
record Overuse(
    Sign sign,
    double capacity,
    double sentRate,
    long firstBatch,
    long lastBatch,
    double loss,
    double usualLoss) {
  /** What shows it. */
  enum Sign {
    /** A queue is growing, or is full. */
    QUEUE,
    /** Datagrams are lost in the course of a burst more often than at its start. */
    TAIL_DROP,
    /** More is lost than usual, which may also be a radio that has got worse. */
    LOSS
  }

  /** Returns the loss that the overuse accounts for. */
  double excessLoss() {
    return loss - usualLoss;
  }
}
