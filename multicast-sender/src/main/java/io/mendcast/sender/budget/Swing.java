package io.mendcast.sender.budget;

/**
 * Measures how unevenly a stream comes: the longest queue that it would lately have made on a link
 * of just its mean rate. A backlog that long is what keeps a link busy through the stream's lulls.
 */
final class Swing {
  /** Several GOPs. */
  private static final double MEMORY_NANOS = 10e9;

  private long lastNanos = -1;
  private double work;
  private double time;
  private double queueNanos;
  private double longestNanos;

  /** Takes a packet that keeps the link busy for so long. */
  void handlePacket(long costNanos, long nowNanos) {
    double elapsed = lastNanos < 0 || costNanos == 0 ? 0 : (double) (nowNanos - lastNanos);
    double kept = Math.exp(-elapsed / MEMORY_NANOS);
    lastNanos = nowNanos;
    work = work * kept + (double) costNanos;
    time = time * kept + elapsed;
    queueNanos =
        Math.max(0, queueNanos * kept - (time > 0 ? elapsed * work / time : 0))
            + (double) costNanos;
    longestNanos = Math.max(longestNanos * kept, queueNanos);
  }

  double nanos() {
    return longestNanos;
  }
}
