package io.mendcast.input.capture;

import io.mendcast.input.capture.source.PictureSource.Pace;
import org.jspecify.annotations.Nullable;

/**
 * Gives each moment of a source a slot in the stream, and says when it is due. Slots lie on an even
 * grid of frames, which players and muxers expect, and as near as can be to the source's own times,
 * so that the sound stays in sync.
 */
final class Timeline {
  static final long TICKS_A_SECOND = 90_000;

  /** Players need a clock reference every 100 ms (ISO/IEC 13818-1, 2.7.2). */
  static final long MAX_STEP_TICKS = TICKS_A_SECOND / 10;

  /** Leaves room for sound that begins before the picture. */
  static final long FIRST_PTS = TICKS_A_SECOND;

  /** How many frames a picture may be off. Over a half, so that jitter leaves no slot empty. */
  static final double TOLERANCE = 0.75;

  /** A live source's backlog is worked off at this speed, like that of a ready stream. */
  private static final double LIVE_SPEED = 1.05;

  /** A device has no bursts to even out, so one late picture must not delay the next ones. */
  private static final double DEVICE_SPEED = 2;

  /**
   * The stream goes on without a source that is this late. Less would make gaps in the sound of a
   * source that merely comes in bursts.
   */
  private static final long PATIENCE_NANOS = 400_000_000;

  /** A recording that cannot be decoded any faster falls back in steps of this much. */
  private static final long MAX_LATE_NANOS = 1_000_000_000;

  /** The longest steps that are taken for a still spell, and not for a jump of the clock. */
  private static final double MAX_STILL_SECONDS = 3600;

  private static final double MAX_STILL_SECONDS_IN_TS = 10;

  /** What comes live cannot be far ahead of its time, unless its clock has jumped. */
  private static final double MAX_EARLY_SECONDS = 0.3;

  /** A frame of the stream, its time, and when the sender should get it. */
  record Slot(long frame, long pts, long dueNanos) {}

  private final Pace pace;
  private final double frameRate;
  private final long maxStepFrames;
  private final int framesApart;
  private long nextPictureFrame;
  private Slot last = new Slot(-1, 0, 0);
  private long shift;
  private boolean started;
  private boolean fellBehind;

  Timeline(Pace pace, double frameRate) {
    this(pace, frameRate, 1);
  }

  /** Makes one for a source that is known to have a picture only in one of so many frames. */
  Timeline(Pace pace, double frameRate, int framesApart) {
    this.framesApart = framesApart;
    this.pace = pace;
    this.frameRate = frameRate;
    maxStepFrames = Math.max(1, (long) (frameRate * MAX_STEP_TICKS / TICKS_A_SECOND));
  }

  /**
   * Returns the slot of the next moment, or null if that has passed. Those of {@link #fillerBefore}
   * may come first.
   */
  @Nullable Slot place(Moment moment, long nowNanos) {
    if (!started) {
      started = true;
      shift = FIRST_PTS - moment.pts();
      nextPictureFrame = framesApart;
      return slot(0, nowNanos);
    }
    double ahead = (double) (moment.pts() + shift - last.pts()) * frameRate / TICKS_A_SECOND;
    long step;
    if (moment.first() || ahead <= -1 || isJump(ahead / frameRate, nowNanos)) {
      step = Math.max(1, Math.round(secondsSinceLast(moment.cameNanos()) * frameRate));
      shift = slot(last.frame() + step, 0).pts() - moment.pts();
    } else if (moment.picture() == null) {
      // Sound leaves the slots free that a picture may still take.
      step = (long) Math.floor(ahead - TOLERANCE);
    } else {
      step = Math.abs(ahead - 1) < TOLERANCE ? 1 : Math.round(ahead);
    }
    nextPictureFrame = last.frame() + step + framesApart;
    return step < 1 ? null : slot(last.frame() + step, dueNanos(step, moment, nowNanos));
  }

  /** Returns the next slot on the way to one that is far ahead, or else that one itself. */
  Slot fillerBefore(Slot wanted) {
    long frame = last.frame() + maxStepFrames;
    return frame >= wanted.frame()
        ? wanted
        : slot(frame, wanted.dueNanos() - nanos(wanted.frame() - frame));
  }

  /** Returns when to stop waiting for the source, and to use {@link #filler}. */
  long giveUpNanos() {
    Slot filler = filler();
    long patienceNanos = filler.frame() < nextPictureFrame ? 0 : PATIENCE_NANOS;
    return started ? filler.dueNanos() + patienceNanos : Long.MAX_VALUE;
  }

  /** Returns the next slot of a stream whose source has nothing. */
  Slot filler() {
    return slot(last.frame() + maxStepFrames, last.dueNanos() + nanos(maxStepFrames));
  }

  /** Notes that a slot has been sent. */
  void pass(Slot slot) {
    last = slot;
  }

  /** Returns the last slot that has been sent. */
  Slot last() {
    return last;
  }

  /** Returns what to add to a time of the source to get that in the stream. */
  long shift() {
    return shift;
  }

  /** Tells whether a recording has had to be slowed down for its decoder. */
  boolean fellBehind() {
    return fellBehind;
  }

  /** Lateness that is a live source's moves the schedule. The encoder's must be made up. */
  private long dueNanos(long step, Moment moment, long nowNanos) {
    if (pace == Pace.LIVE || pace == Pace.DEVICE) {
      double speed = pace == Pace.LIVE ? LIVE_SPEED : DEVICE_SPEED;
      long dueNanos = last.dueNanos() + (long) (nanos(step) / speed);
      return moment.awaited() ? Math.max(dueNanos, moment.cameNanos()) : dueNanos;
    }
    long dueNanos = last.dueNanos() + nanos(step);
    if (nowNanos - dueNanos > MAX_LATE_NANOS) {
      fellBehind = moment.awaited();
      return nowNanos;
    }
    return dueNanos;
  }

  private boolean isJump(double seconds, long nowNanos) {
    return switch (pace) {
      case RECORDING -> seconds > MAX_STILL_SECONDS;
      case RECORDED_STREAM -> seconds > MAX_STILL_SECONDS_IN_TS;
      case LIVE, DEVICE -> seconds - Math.max(0, secondsSinceLast(nowNanos)) > MAX_EARLY_SECONDS;
    };
  }

  private Slot slot(long frame, long dueNanos) {
    return new Slot(frame, FIRST_PTS + Math.round(frame / frameRate * TICKS_A_SECOND), dueNanos);
  }

  private double secondsSinceLast(long nanos) {
    return (double) (nanos - last.dueNanos()) / 1e9;
  }

  private long nanos(long frames) {
    return Math.round(frames / frameRate * 1e9);
  }
}
