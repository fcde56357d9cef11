package io.mendcast.runtime.share;

import static com.google.common.base.Preconditions.checkArgument;

/**
 * Turns a page's times into this process's. The clocks differ by the least that a message has
 * lately seemed to take, since a busy host only ever adds to that.
 */
final class PageClock {
  /** Longer finds a quieter moment, and shorter follows a clock sooner that has jumped. */
  private static final long SPAN_NANOS = 5_000_000_000L;

  /** Thirty years: no page lives longer, and sums of such times fit a long. */
  private static final double MAX_MILLIS = 1e12;

  private long leastNanos = Long.MAX_VALUE;
  private long earlierLeastNanos = Long.MAX_VALUE;
  private long spanEndNanos = Long.MIN_VALUE;

  /** Takes when a message was sent by the page's clock, and when it came by this one. */
  void handleMessage(double sentMillis, long nowNanos) {
    long differenceNanos = nowNanos - nanos(sentMillis);
    if (nowNanos >= spanEndNanos) {
      earlierLeastNanos = nowNanos < spanEndNanos + SPAN_NANOS ? leastNanos : Long.MAX_VALUE;
      leastNanos = Long.MAX_VALUE;
      spanEndNanos = nowNanos + SPAN_NANOS;
    }
    leastNanos = Math.min(leastNanos, differenceNanos);
  }

  /** Converts a time, once a message has come. */
  long toLocalNanos(double pageMillis) {
    return nanos(pageMillis) + Math.min(leastNanos, earlierLeastNanos);
  }

  private static long nanos(double millis) {
    checkArgument(Math.abs(millis) < MAX_MILLIS, "the time %s", millis);
    return Math.round(millis * 1e6);
  }
}
