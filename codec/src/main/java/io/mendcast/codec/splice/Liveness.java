package io.mendcast.codec.splice;

import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Tells whether an input is alive. It is silent only once what it has delivered has been played, so
 * an input that brings 2 s at a time may pause for 2 s, and one in real time for only a moment.
 */
final class Liveness {
  /** Shorter costs less picture when an input dies, and longer bears more jitter. */
  static final long MOMENT_NANOS = 400_000_000;

  /**
   * An input that holds its stream back is believed for so long, which is as long as --nack waits.
   */
  private static final long MAX_HOLD_NANOS = 1_000_000_000;

  /** Only so recent a burst counts, or one early burst would excuse a pause for good. */
  private static final long BURST_NANOS = 2_000_000_000L;

  /** A longer step from frame to frame is a jump of the clock. */
  private static final long MAX_STEP_TICKS = 10 * Ticks.SECOND;

  private static final int MAX_FRAMES = 2048;

  /** When a frame came, and how much of the stream had come before it. */
  private record Arrival(long nanos, long streamNanos) {}

  private final Queue<Arrival> recent = new ArrayDeque<>();
  private long lastDts = Ticks.NONE;
  private long lastStepNanos;
  private long streamNanos;
  private boolean heard;
  private long contentNanos;
  private long playedNanos;
  private long sinceNanos;

  /** Notes a packet of picture or sound. */
  void handleContent(long nowNanos) {
    if (!isAlive(nowNanos)) {
      heard = true;
      sinceNanos = nowNanos;
      playedNanos = nowNanos;
    }
    contentNanos = nowNanos;
    playedNanos = Math.max(playedNanos, nowNanos);
  }

  /** Notes that the source still sends, and that the input holds that back for now. */
  void handleHold(long nowNanos) {
    if (isAlive(nowNanos)) {
      playedNanos = Math.max(playedNanos, Math.min(nowNanos, contentNanos + MAX_HOLD_NANOS));
    }
  }

  /** Notes a frame of the leading track, after its packet. */
  void handleFrame(long dts, long nowNanos) {
    long step = lastDts == Ticks.NONE ? 0 : Ticks.after(dts, lastDts);
    lastDts = dts;
    long stepNanos = Math.abs(step) > MAX_STEP_TICKS ? 0 : Ticks.toNanos(step);
    // A frame lasts as long as those before it. One long step alone was a gap.
    long lengthNanos = Math.max(0, Math.min(stepNanos, lastStepNanos));
    lastStepNanos = stepNanos;
    streamNanos += lengthNanos;
    recent.add(new Arrival(nowNanos, streamNanos));
    while (recent.size() > MAX_FRAMES || recent.element().nanos < nowNanos - BURST_NANOS) {
      recent.remove();
    }
    for (Arrival earlier : recent) {
      long endNanos = earlier.nanos + streamNanos - earlier.streamNanos + lengthNanos;
      playedNanos = Math.max(playedNanos, endNanos);
    }
  }

  /** Notes that the input has ended, so that there is no need to wait. */
  void handleEnd() {
    heard = false;
    recent.clear();
  }

  /** Does not count a time in which nothing could be read. */
  void excuse(long nanos) {
    playedNanos += nanos;
  }

  boolean isAlive(long nowNanos) {
    return heard && nowNanos - playedNanos < MOMENT_NANOS;
  }

  /** Returns how long it has been alive without a break. */
  long steadyNanos(long nowNanos) {
    return isAlive(nowNanos) ? nowNanos - sinceNanos : 0;
  }
}
