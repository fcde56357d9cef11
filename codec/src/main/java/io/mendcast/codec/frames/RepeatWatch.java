package io.mendcast.codec.frames;

/**
 * Tells when one parameter set is overdue. A decoder that joins late needs a copy of it, so a
 * stream should repeat it with its key frames.
 */
final class RepeatWatch {
  /** A few key frames may pass without a copy: some encoders repeat their sets by the clock. */
  private static final int KEY_FRAMES = 2;

  private static final long FIRST_REPEAT_TICKS = 3 * 90_000;

  /** Longer than any usual GOP. It also holds for a stream that has no further key frames. */
  private static final long ANY_REPEAT_TICKS = 30 * 90_000;

  /** A longer step between frames is a pause or a discontinuity, and counts as this much. */
  private static final long MAX_STEP_TICKS = 90_000;

  private int copies;
  private boolean justCopied;
  private long lastFrameId = -1;
  private long latestPts = -1;
  private long ticksSinceCopy;
  private int keyFramesSinceCopy;

  void noteCopy() {
    copies = Math.min(2, copies + 1);
    justCopied = true;
    ticksSinceCopy = 0;
    keyFramesSinceCopy = 0;
  }

  /** Notes a frame that needs the set, and tells whether a copy is overdue. */
  boolean isOverdueAt(Frame frame) {
    if (frame.id() != lastFrameId) {
      lastFrameId = frame.id();
      keyFramesSinceCopy += frame.isKey() && !justCopied ? 1 : 0;
      advanceTo(frame.pts());
      justCopied = false;
    }
    return ticksSinceCopy >= ANY_REPEAT_TICKS
        || (copies < 2 && keyFramesSinceCopy >= KEY_FRAMES && ticksSinceCopy >= FIRST_REPEAT_TICKS);
  }

  /** Tells whether key frames have passed, and the set has not been repeated once. */
  boolean wasNeverRepeated() {
    return copies < 2 && keyFramesSinceCopy > 0;
  }

  private void advanceTo(long pts) {
    long step = pts - latestPts;
    boolean reordered = step < 0 && step > -MAX_STEP_TICKS;
    if (pts >= 0 && !reordered) {
      ticksSinceCopy += justCopied ? 0 : Math.max(0, Math.min(step, MAX_STEP_TICKS));
      latestPts = pts;
    }
  }
}
