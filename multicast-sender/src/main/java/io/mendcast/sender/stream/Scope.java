package io.mendcast.sender.stream;

import io.mendcast.protocol.message.Lack;

/**
 * The packets that a round is about, as positions in the log.
 *
 * @param first the first that reports cover
 * @param firstOpen the first that parity can still reach in time
 * @param end the end of the last closed window
 */
public record Scope(long first, long firstOpen, long end) {
  public int open() {
    return (int) (end - firstOpen);
  }

  /** Returns as much as one plan takes on: the newest packets, or those from an older loss on. */
  public Scope forPlan(long oldestLoss) {
    long from = Math.max(firstOpen, Math.min(oldestLoss, end - Lack.MAX_SPAN));
    return new Scope(first, from, Math.min(end, from + Lack.MAX_SPAN));
  }
}
