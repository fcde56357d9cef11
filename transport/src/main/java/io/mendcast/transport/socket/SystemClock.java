package io.mendcast.transport.socket;

/** The real clock, as engines are driven by it. */
public final class SystemClock {
  private static final long ORIGIN_NANOS = System.nanoTime();

  private SystemClock() {}

  /** Returns the time, which never goes back and is never negative. */
  public static long nowNanos() {
    return System.nanoTime() - ORIGIN_NANOS;
  }
}
