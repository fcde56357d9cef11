package io.mendcast.protocol.wire;

import io.mendcast.protocol.wire.Rejection.Reason;

/**
 * Tells a live sender from a recording of one, which a replay window cannot do for datagrams that
 * it never heard. A recording carries an earlier time than the live sender does, so it gives way
 * whichever of the two was heard first, and whatever this host's own clock says.
 */
final class Freshness {
  /** Times this close count as the same: they travel in whole seconds, over a network. */
  private static final int SLACK_SECONDS = 2;

  /**
   * How long the leading sender outranks others after it was last heard. Longer rides out longer
   * outages; shorter is quicker to accept a sender that restarts with its clock set back.
   */
  private static final long LEAD_MILLIS = 5000;

  /** Five heartbeats: the time that a live sender gets to be heard before a doubtful one is. */
  private static final long DOUBT_MILLIS = 1000;

  private final long startMillis;
  private boolean hasLeader;
  private long leader;
  private int leaderSeconds;
  private long leaderHeardMillis;

  Freshness(long nowMillis) {
    startMillis = nowMillis;
  }

  /** Returns a wall-clock time as it travels. It wraps. */
  static int seconds(long millis) {
    return (int) Math.floorDiv(millis, 1000);
  }

  /** Throws unless an authentic datagram to the group may be live. */
  void check(long speaker, int sealedSeconds, long nowMillis) throws Rejection {
    // The wall clock may step either way, so spans are taken without their sign.
    boolean leads =
        !hasLeader
            || speaker == leader
            || sealedSeconds - leaderSeconds > 0
            || Math.abs(nowMillis - leaderHeardMillis) > LEAD_MILLIS;
    if (leads) {
      hasLeader = true;
      leader = speaker;
      leaderSeconds = sealedSeconds;
      leaderHeardMillis = nowMillis;
    }
    if (Math.abs((long) (sealedSeconds - seconds(nowMillis))) <= SLACK_SECONDS) {
      return;
    }
    if (leaderSeconds - sealedSeconds > SLACK_SECONDS) {
      throw new Rejection(Reason.OUTDATED);
    }
    if (Math.abs(nowMillis - startMillis) < DOUBT_MILLIS) {
      throw new Rejection(Reason.DOUBTFUL);
    }
  }
}
