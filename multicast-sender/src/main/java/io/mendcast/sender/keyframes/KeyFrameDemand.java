package io.mendcast.sender.keyframes;

/**
 * Counts the times that a key frame is needed. A need that a key frame on its way will meet is not
 * counted, so receivers may repeat themselves, and a crowd of joiners counts once.
 */
public final class KeyFrameDemand {
  /** If no key frame has come of a request within this time, the next one counts again. */
  private static final long PATIENCE_NANOS = 1_000_000_000;

  /** The start of the stream is as good as a key frame to those who were there. */
  private long lastKeyPosition;

  private long pendingUntilNanos = Long.MIN_VALUE;
  private long count;

  /** Notes that somebody needs a key frame at this position of the packet log, or later. */
  public void handleNeed(long fromPosition, long nowNanos) {
    if (fromPosition > lastKeyPosition && nowNanos >= pendingUntilNanos) {
      count++;
      pendingUntilNanos = nowNanos + PATIENCE_NANOS;
    }
  }

  /** Notes that a key frame begins in the packet at this position. */
  public void handleKeyFrame(long position) {
    lastKeyPosition = position;
    pendingUntilNanos = Long.MIN_VALUE;
  }

  public long count() {
    return count;
  }
}
