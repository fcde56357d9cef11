package io.mendcast.encoder.steering;

import io.mendcast.encoder.settings.EncoderStats.Cause;
import io.mendcast.protocol.steering.Guidance;
import org.jspecify.annotations.Nullable;

/** Says when a key frame is due, and how often damage may ask for one. */
final class KeyFrames {
  private static final long MILLI = 1_000_000;

  /** Reports lead to recoveries, so a regular key frame is only for players that cannot ask. */
  private static final long REGULAR_INTERVAL_NANOS = 10_000 * MILLI;

  /** If all can, one still helps to seek in a recording, and a receiver that is never heard. */
  private static final long LONGEST_INTERVAL_NANOS = 120_000 * MILLI;

  /** Without recoveries, this is how long damage lasts at most. */
  static final long PLAIN_INTERVAL_NANOS = 1000 * MILLI;

  /** A joiner waits this long, so that those who start with it share its key frame. */
  private static final long GATHER_NANOS = 100 * MILLI;

  /** However many join, key frames are this far apart. */
  private static final long MIN_JOINER_SPACING_NANOS = 500 * MILLI;

  /** They wait up to this long while the rate could pay only for a blurred one. */
  private static final long MAX_JOINER_SPACING_NANOS = 2000 * MILLI;

  /** In a crowd somebody loses every key frame, and would ask for the next at once. */
  private static final long DAMAGE_SPACING_NANOS = 1000 * MILLI;

  /**
   * Key frames for a crowd's damage take at most this share of the rate. That holds back only those
   * of a still picture, which each of them blurs for everyone.
   */
  private static final double CROWD_DAMAGE_SHARE = 0.15;

  /** They may take this share in a small group, or if a hole in a key frame costs all of it. */
  private static final double URGENT_DAMAGE_SHARE = 0.5;

  /** However large they are, damage waits no longer than this for one. */
  private static final long MAX_DAMAGE_SPACING_NANOS = 4000 * MILLI;

  private final boolean holeCostsWholeFrame;
  private final long frameNanos;
  private boolean starting = true;
  private long lastNanos;
  private long lastForDamageNanos = -MAX_DAMAGE_SPACING_NANOS;
  private long requests;
  private boolean regular = true;
  private long joinerSpacingNanos = MIN_JOINER_SPACING_NANOS;
  private long askedNanos = Long.MAX_VALUE;

  KeyFrames(boolean holeCostsWholeFrame, long frameNanos) {
    this.holeCostsWholeFrame = holeCostsWholeFrame;
    this.frameNanos = frameNanos;
  }

  /** Takes who needs key frames. */
  void handleGuidance(Guidance guidance, long nowNanos) {
    regular = guidance.regularKeyFrames();
    if (guidance.keyFrameRequests() != requests) {
      requests = guidance.keyFrameRequests();
      askedNanos = Math.min(askedNanos, nowNanos);
    }
  }

  /** Returns the interval for an encoder that ends damage by itself. */
  long steeredIntervalNanos() {
    return regular ? REGULAR_INTERVAL_NANOS : LONGEST_INTERVAL_NANOS;
  }

  /** Makes the next frame a key frame. */
  void restart() {
    starting = true;
  }

  void handleKeyFrame(Cause cause, long nowNanos) {
    lastForDamageNanos = cause == Cause.DAMAGE ? nowNanos : lastForDamageNanos;
    starting = false;
    lastNanos = nowNanos;
    askedNanos = Long.MAX_VALUE;
  }

  /** Takes whether the rate can pay for another one like the last. */
  void handleAffordable(boolean affordable) {
    joinerSpacingNanos = affordable ? MIN_JOINER_SPACING_NANOS : MAX_JOINER_SPACING_NANOS;
  }

  /** Returns why a key frame is due, if one is. */
  @Nullable Cause due(long intervalNanos, long nowNanos) {
    long nearest = nowNanos + frameNanos / 2;
    if (starting) {
      return Cause.START;
    }
    if (nearest - GATHER_NANOS >= askedNanos && nearest - lastNanos >= joinerSpacingNanos) {
      return Cause.JOINER;
    }
    return nearest - lastNanos >= intervalNanos ? Cause.INTERVAL : null;
  }

  /** Tells whether damage may ask for one that takes the bytes of so many frames. */
  boolean allowsOneForDamage(double size, boolean smallGroup, long nowNanos) {
    double ownNanos = size * (double) frameNanos;
    double spacingNanos = Math.max(DAMAGE_SPACING_NANOS, ownNanos / CROWD_DAMAGE_SHARE);
    if (smallGroup) {
      spacingNanos = ownNanos / URGENT_DAMAGE_SHARE;
    } else if (holeCostsWholeFrame) {
      spacingNanos = Math.min(DAMAGE_SPACING_NANOS, ownNanos / URGENT_DAMAGE_SHARE);
    }
    return nowNanos - lastForDamageNanos >= Math.min(MAX_DAMAGE_SPACING_NANOS, (long) spacingNanos);
  }

  /** Returns how many frames there are until the next one is due anyway. */
  double framesUntilNext(long intervalNanos, long nowNanos) {
    long nanos = askedNanos == Long.MAX_VALUE ? intervalNanos : joinerSpacingNanos;
    return Math.max(0, (double) (lastNanos + nanos - nowNanos) / (double) frameNanos);
  }
}
