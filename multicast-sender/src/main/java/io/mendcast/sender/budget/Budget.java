package io.mendcast.sender.budget;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The token bucket. It starts empty, so repair never exceeds its share of the source bytes sent,
 * and it holds what the last few seconds earned, so that quiet windows save up for costly ones.
 */
public final class Budget {
  /** More rides out longer trouble, but lets repair run above its share for longer. */
  private static final long SAVING_NANOS = 5_000_000_000L;

  /** A tiny budget may save up for a few packets, however long that takes. */
  private static final double MIN_SAVING_BYTES = 12_000;

  /** Until losses are known, a share under this many times the assumed loss counts as short. */
  private static final double AMPLE = 2;

  /** It counts as short for this many latencies after a shortfall, so as not to flap. */
  private static final int SHORT_LATENCIES = 3;

  private record Earning(long untilNanos, double bytes) {}

  private double share;
  private final long latencyNanos;
  private final long savingNanos;
  private final Deque<Earning> earnings = new ArrayDeque<>();
  private double tokens;
  private double earnedSinceClose;
  private double windowIncomeBytes;
  private boolean isShort;
  private long shortUntilNanos;

  public Budget(double share, long latencyNanos) {
    this.share = share;
    this.latencyNanos = latencyNanos;
    savingNanos = Math.max(SAVING_NANOS, 3 * latencyNanos);
  }

  /** Notes that the stream begins, however long after the sender did. */
  public void start(double assumedLoss, long nowNanos) {
    if (share < AMPLE * assumedLoss) {
      noteShortfall(nowNanos);
    }
  }

  /** What was saved at a larger share shrinks with it, so that a cut takes effect at once. */
  public void setShare(double newShare) {
    tokens *= newShare < share ? newShare / share : 1;
    share = newShare;
  }

  public void earn(int sourceBytes) {
    tokens += share * sourceBytes;
    earnedSinceClose += share * sourceBytes;
  }

  /**
   * Takes source bytes that were left out: repair gets their place on the link, and their share.
   */
  public void earnUnsent(int sourceBytes) {
    earn(sourceBytes);
    tokens += sourceBytes;
    earnedSinceClose += sourceBytes;
  }

  public boolean trySpend(int bytes) {
    if (bytes > tokens) {
      return false;
    }
    tokens -= bytes;
    return true;
  }

  public double bytes() {
    return tokens;
  }

  /** Notes that some repair was left undone for want of budget. */
  public void noteShortfall(long nowNanos) {
    isShort = true;
    shortUntilNanos = nowNanos + SHORT_LATENCIES * latencyNanos;
  }

  /** Returns whether there was a shortfall lately. Only the end of a window makes this false. */
  public boolean isShort() {
    return isShort;
  }

  /** Returns what the last closed window earned. */
  public double windowIncomeBytes() {
    return windowIncomeBytes;
  }

  /** Books a window's income, and drops savings that are too old. */
  public void closeWindow(long nowNanos) {
    isShort = nowNanos < shortUntilNanos;
    windowIncomeBytes = earnedSinceClose;
    earnedSinceClose = 0;
    earnings.addLast(new Earning(nowNanos, windowIncomeBytes));
    while (nowNanos - earnings.getFirst().untilNanos >= savingNanos) {
      earnings.removeFirst();
    }
    tokens =
        Math.min(
            tokens,
            Math.max(MIN_SAVING_BYTES, earnings.stream().mapToDouble(Earning::bytes).sum()));
  }
}
