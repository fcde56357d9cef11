package io.mendcast.runtime.capture;

import io.mendcast.runtime.capture.source.PictureSource.Pace;

/**
 * Gives each moment of a source its time in the stream, which always rises, and says when it is
 * due. The source's own steps are kept, so sound and picture stay in sync.
 */
final class Timeline {
  static final long TICKS_A_SECOND = 90_000;

  /** Players need a clock reference every 100 ms (ISO/IEC 13818-1, 2.7.2). */
  static final long MAX_STEP_TICKS = 90 * TICKS_A_SECOND / 1000;

  /** Leaves room for sound that begins before the picture. */
  private static final long FIRST_PTS = TICKS_A_SECOND;

  /** A live source's backlog is worked off at this speed, like that of a ready stream. */
  private static final double LIVE_SPEED = 1.05;

  /**
   * The stream goes on without a source that is this late. Less would make gaps in the sound of a
   * source that merely comes in bursts.
   */
  private static final long PATIENCE_NANOS = 400_000_000;

  /** A recording that cannot be decoded any faster falls back in steps of this much. */
  private static final long MAX_LATE_NANOS = 1_000_000_000;

  /** The longest steps that are taken for a still spell, and not for a jump of the clock. */
  private static final long MAX_STILL_TICKS = 3600 * TICKS_A_SECOND;

  private static final long MAX_STILL_TICKS_IN_TS = 10 * TICKS_A_SECOND;
  private static final long MAX_LIVE_STEP_TICKS = 3 * TICKS_A_SECOND / 10;

  /** A time in the stream, and when the sender should get what belongs there. */
  record Slot(long pts, long dueNanos) {}

  private final Pace pace;
  private final long frameTicks;
  private Slot last = new Slot(0, 0);
  private long shift;
  private boolean started;
  private boolean fellBehind;

  Timeline(Pace pace, double frameRate) {
    this.pace = pace;
    frameTicks = Math.round(TICKS_A_SECOND / frameRate);
  }

  /** Returns the slot of the next moment. Those of {@link #fillerBefore} may come first. */
  Slot place(Moment moment, long nowNanos) {
    if (!started) {
      started = true;
      shift = FIRST_PTS - moment.pts();
      last = new Slot(FIRST_PTS - 1, nowNanos);
      return new Slot(FIRST_PTS, nowNanos);
    }
    long step = moment.pts() + shift - last.pts();
    if (moment.first() || step <= -frameTicks || isJump(step, nowNanos)) {
      step = Math.max(frameTicks, ticks(moment.cameNanos() - last.dueNanos()));
      shift = last.pts() + step - moment.pts();
    }
    step = Math.max(1, step);
    long dueNanos = last.dueNanos() + (long) (nanos(step) / (pace == Pace.LIVE ? LIVE_SPEED : 1));
    // Lateness that is the source's moves the schedule. The encoder's must be made up.
    if (pace == Pace.LIVE && moment.awaited()) {
      dueNanos = Math.max(dueNanos, moment.cameNanos());
    } else if (nowNanos - dueNanos > MAX_LATE_NANOS && pace != Pace.LIVE) {
      dueNanos = nowNanos;
      fellBehind = moment.awaited();
    }
    return new Slot(last.pts() + step, dueNanos);
  }

  /** Returns the next slot on the way to one that is far ahead, or else that one itself. */
  Slot fillerBefore(Slot slot) {
    long pts = last.pts() + MAX_STEP_TICKS;
    return pts >= slot.pts() ? slot : new Slot(pts, slot.dueNanos() - nanos(slot.pts() - pts));
  }

  /** Returns when to stop waiting for the source, and to use {@link #filler}. */
  long giveUpNanos() {
    return started ? filler().dueNanos() + PATIENCE_NANOS : Long.MAX_VALUE;
  }

  /** Returns the next slot of a stream whose source has nothing. */
  Slot filler() {
    return new Slot(last.pts() + MAX_STEP_TICKS, last.dueNanos() + nanos(MAX_STEP_TICKS));
  }

  /** Notes that a slot has been sent. */
  void pass(Slot slot) {
    last = slot;
  }

  /** Returns what to add to a time of the source to get that in the stream. */
  long shift() {
    return shift;
  }

  /** Tells whether a recording has had to be slowed down for its decoder. */
  boolean fellBehind() {
    return fellBehind;
  }

  private boolean isJump(long step, long nowNanos) {
    return switch (pace) {
      case RECORDING -> step > MAX_STILL_TICKS;
      case RECORDED_STREAM -> step > MAX_STILL_TICKS_IN_TS;
      // What comes live cannot be far ahead of its time.
      case LIVE ->
          step - ticks(nowNanos - last.dueNanos()) > Math.max(MAX_LIVE_STEP_TICKS, 2 * frameTicks);
    };
  }

  private static long nanos(long ticks) {
    return ticks * 100_000 / 9;
  }

  private static long ticks(long nanos) {
    return nanos * 9 / 100_000;
  }
}
