package io.mendcast.sender.budget;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * A token bucket. It starts empty, so repair never exceeds its share of the source bytes sent, and
 * it holds what the last few seconds earned, so that quiet windows save up for costly ones.
 */
final class Budget {
  /** More rides out longer trouble, but lets repair run above its share for longer. */
  private static final long SAVING_NANOS = 5_000_000_000L;

  /** A tiny budget may save up for a few packets, however long that takes. */
  private static final double MIN_SAVING_BYTES = 12_000;

  /** It aims to keep this part of its savings. More evens out the price, and leaves more unused. */
  private static final double RESERVE = 0.15;

  private record Earning(long untilNanos, double bytes) {}

  private final long savingNanos;
  private final Deque<Earning> earnings = new ArrayDeque<>();
  private double share;
  private double tokens;
  private double earnedSinceClose;
  private double mostSaved;

  Budget(double share, long latencyNanos) {
    this.share = share;
    savingNanos = Math.max(SAVING_NANOS, 3 * latencyNanos);
  }

  /** What was saved at a larger share shrinks with it, so that a cut takes effect at once. */
  void setShare(double newShare) {
    tokens *= newShare < share ? newShare / share : 1;
    share = newShare;
  }

  /** Earns its share of so many source bytes. */
  void earn(double sourceBytes) {
    add(share * sourceBytes);
  }

  void add(double bytes) {
    tokens += bytes;
    earnedSinceClose += bytes;
  }

  void spend(int bytes) {
    tokens = Math.max(0, tokens - bytes);
  }

  double bytes() {
    return tokens;
  }

  /** Returns what it holds beyond a reserve, which evens out windows and pays for later rounds. */
  double surplusBytes() {
    return tokens - RESERVE * mostSaved;
  }

  /** Books a window's income and returns it, and drops savings that are too old. */
  double closeWindow(long nowNanos) {
    Earning income = new Earning(nowNanos, earnedSinceClose);
    earnedSinceClose = 0;
    earnings.addLast(income);
    while (nowNanos - earnings.getFirst().untilNanos >= savingNanos) {
      earnings.removeFirst();
    }
    mostSaved = earnings.stream().mapToDouble(Earning::bytes).sum();
    tokens = Math.min(tokens, Math.max(MIN_SAVING_BYTES, mostSaved));
    return income.bytes;
  }
}
