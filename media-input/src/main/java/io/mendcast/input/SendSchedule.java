package io.mendcast.input;

/** Maps the stream's clock onto ours, for a recording and for a live pipe alike. */
final class SendSchedule {
  /**
   * A live source cannot run dry by being played fast, so its backlog is worked off at this rate.
   * Otherwise every stall, and any drift of its clock, would add to the delay for good.
   */
  private static final double LIVE_SPEED = 1.05;

  /**
   * Lateness up to this is made up in a burst. Beyond it the schedule moves, to spare the network.
   */
  private static final long MAX_BURST_NANOS = 100_000_000;

  private boolean started;
  private long lastStreamNanos;
  private long dueNanos;

  /** Returns when to send the next piece, given its time by the stream's clock. */
  long dueNanos(long streamNanos, boolean live, long nowNanos) {
    long stepNanos = Math.round((streamNanos - lastStreamNanos) / (live ? LIVE_SPEED : 1));
    dueNanos = started ? Math.max(dueNanos + stepNanos, nowNanos - MAX_BURST_NANOS) : nowNanos;
    started = true;
    lastStreamNanos = streamNanos;
    return dueNanos;
  }
}
