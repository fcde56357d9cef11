package io.mendcast.sender;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The token bucket. It starts empty, so repair never exceeds its share of the source bytes sent,
 * and it holds what the last few seconds earned, so that quiet windows save up for costly ones.
 */
final class Budget {
  /** More rides out longer trouble, but lets repair run above its share for longer. */
  private static final long SAVING_NANOS = 5_000_000_000L;

  /** A tiny budget may save up for a few packets, however long that takes. */
  private static final double MIN_SAVING_BYTES = 12_000;

  private record Earning(long untilNanos, double bytes) {}

  private double share;
  private final long savingNanos;
  private final Deque<Earning> earnings = new ArrayDeque<>();
  private double tokens;
  private double earnedSinceClose;

  Budget(double share, long latencyNanos) {
    this.share = share;
    savingNanos = Math.max(SAVING_NANOS, 3 * latencyNanos);
  }

  /** What was saved at a larger share shrinks with it, so that a cut takes effect at once. */
  void setShare(double newShare) {
    tokens *= newShare < share ? newShare / share : 1;
    share = newShare;
  }

  void earn(int sourceBytes) {
    tokens += share * sourceBytes;
    earnedSinceClose += share * sourceBytes;
  }

  /**
   * Takes source bytes that were left out: repair gets their place on the link, and their share.
   */
  void earnUnsent(int sourceBytes) {
    earn(sourceBytes);
    tokens += sourceBytes;
    earnedSinceClose += sourceBytes;
  }

  boolean trySpend(int bytes) {
    if (bytes > tokens) {
      return false;
    }
    tokens -= bytes;
    return true;
  }

  double bytes() {
    return tokens;
  }

  /** Drops savings that are too old, and returns what the window earned. */
  double closeWindow(long nowNanos) {
    double earned = earnedSinceClose;
    earnedSinceClose = 0;
    earnings.addLast(new Earning(nowNanos, earned));
    while (nowNanos - earnings.getFirst().untilNanos >= savingNanos) {
      earnings.removeFirst();
    }
    tokens =
        Math.min(
            tokens,
            Math.max(MIN_SAVING_BYTES, earnings.stream().mapToDouble(Earning::bytes).sum()));
    return earned;
  }
}
