package io.mendcast.codec.splice;

/**
 * Estimates where the sound of a track ends, so that another input's does not overlap it. A PES
 * packet holds up to 0.7 s and does not say how much, so that is told from its size.
 */
final class SoundEnd {
  private static final long MAX_UNIT_TICKS = Ticks.SECOND * 7 / 10;

  /** An overlap of less than a frame of sound does no harm. */
  private static final long TOLERANCE_TICKS = Ticks.SECOND / 50;

  /** Sound is held back no longer than this, whatever its times say. */
  private static final long PATIENCE_NANOS = 2_000_000_000L;

  private long lastPts = Ticks.NONE;
  private int lastBytes;
  private long lastNanos;
  private double ticksAByte;

  /** Notes a PES packet that goes out. */
  void note(long pts, int bytes, long nowNanos) {
    long step = Ticks.after(pts, lastPts);
    if (lastPts != Ticks.NONE && step > 0 && step <= MAX_UNIT_TICKS) {
      ticksAByte = (double) step / lastBytes;
    }
    lastPts = pts;
    lastBytes = bytes;
    lastNanos = nowNanos;
  }

  boolean isOverlappedBy(long pts, long nowNanos) {
    double length = Math.min(MAX_UNIT_TICKS, lastBytes * ticksAByte);
    return lastPts != Ticks.NONE
        && nowNanos - lastNanos < PATIENCE_NANOS
        && (double) Ticks.after(pts, lastPts) < Math.max(1, length - TOLERANCE_TICKS);
  }
}
