package io.mendcast.sender.keyframes;

/**
 * Says when damage to a ready stream calls for a key frame: when it has reached a frame that others
 * refer to, and no key frame has come since. In a crowd that is always so for somebody, so it waits
 * ever longer while the damage keeps coming back.
 */
public final class LastingDamage {
  private static final long MIN_WAIT_NANOS = 1_000_000_000;

  /** Longer spares the others more key frames, and leaves an unlucky receiver waiting. */
  private static final long MAX_WAIT_NANOS = 8_000_000_000L;

  private long lastKeyTs;
  private long answeredTs = -1;
  private long waitNanos = MIN_WAIT_NANOS;
  private long askedNanos = Long.MIN_VALUE / 2;

  /** Takes the number of a key frame's first TS packet. */
  public void handleKeyFrame(long firstTs) {
    lastKeyTs = firstTs;
  }

  /** Takes the first TS packet of the latest reference frame that is damaged anywhere. */
  public boolean callsForKeyFrame(long damagedTs, long nowNanos) {
    long sinceNanos = nowNanos - askedNanos;
    if (damagedTs < lastKeyTs || damagedTs <= answeredTs || sinceNanos < waitNanos) {
      return false;
    }
    boolean recurs = sinceNanos < waitNanos + MAX_WAIT_NANOS;
    waitNanos = recurs ? Math.min(MAX_WAIT_NANOS, 2 * waitNanos) : MIN_WAIT_NANOS;
    askedNanos = nowNanos;
    answeredTs = damagedTs;
    return true;
  }
}
