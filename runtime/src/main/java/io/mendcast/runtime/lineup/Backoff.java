package io.mendcast.runtime.lineup;

import java.time.Duration;

/** When something that has failed is tried again. The pause doubles with each failure in a row. */
public final class Backoff {
  private static final long SECOND_NANOS = 1_000_000_000L;

  /** Shorter is back on air sooner after a long fault; longer spares a source that refuses. */
  private static final long MAX_PAUSE_NANOS = 30 * SECOND_NANOS;

  /** A try that lasts this long has worked, and its failure is the first of a new row. */
  private static final long STEADY_NANOS = 60 * SECOND_NANOS;

  private long pauseNanos;
  private long startNanos;
  private long dueNanos;

  public void handleStart(long nowNanos) {
    startNanos = nowNanos;
  }

  /** Returns whether it is the first failure in a row. */
  public boolean handleFailure(long nowNanos) {
    boolean first = pauseNanos == 0 || nowNanos - startNanos >= STEADY_NANOS;
    pauseNanos = first ? SECOND_NANOS : Math.min(2 * pauseNanos, MAX_PAUSE_NANOS);
    dueNanos = nowNanos + pauseNanos;
    return first;
  }

  public boolean isDue(long nowNanos) {
    return nowNanos - dueNanos >= 0;
  }

  /** Returns the time to the next try, rounded up to seconds. */
  public Duration left(long nowNanos) {
    return Duration.ofSeconds(Math.max(0, dueNanos - nowNanos + SECOND_NANOS - 1) / SECOND_NANOS);
  }
}
