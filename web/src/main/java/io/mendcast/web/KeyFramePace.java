package io.mendcast.web;

/**
 * Says when to ask a live encoder for a key frame, so that each HLS segment begins with one. It
 * counts from the last such segment. All receivers play that at the same time, so they ask
 * together, and share one key frame.
 */
final class KeyFramePace {
  /** A target duration, less the 100 ms for which the encoder waits for others who ask. */
  static final long AGE_NANOS = Segment.TARGET_SECONDS * 1_000_000_000L - 100_000_000;

  /**
   * With a longer latency, the last key frame has not been played when the next is due. Only the
   * sender knows its age then, so it is asked this often, and ignores what is not needed.
   */
  private static final long BLIND_NANOS = 200_000_000;

  private volatile long segmentNanos;
  private long askedNanos;
  private boolean asking;

  /** Takes when a segment began with a key frame. Any thread may call it. */
  void handleSegment(long nowNanos) {
    segmentNanos = nowNanos;
  }

  /** Tells whether to ask now for a key frame that is sent later than {@link #AGE_NANOS} ago. */
  boolean poll(boolean hasPlayer, long latencyNanos, long nowNanos) {
    long sinceAskedNanos = nowNanos - askedNanos;
    long sinceSegmentNanos = nowNanos - segmentNanos;
    // The receiver repeats a request by itself. But its key frame may fail to begin a segment.
    boolean pending =
        sinceAskedNanos <= sinceSegmentNanos && sinceAskedNanos < latencyNanos + AGE_NANOS;
    boolean due =
        latencyNanos >= AGE_NANOS
            ? sinceAskedNanos >= BLIND_NANOS
            : sinceSegmentNanos + latencyNanos >= AGE_NANOS && !pending;
    boolean asks = hasPlayer && (!asking || due);
    asking = hasPlayer;
    askedNanos = asks ? nowNanos : askedNanos;
    return asks;
  }
}
