package io.mendcast.input.udp;

import io.mendcast.protocol.engine.Engine;
import java.util.SplittableRandom;

/**
 * When RTCP may be sent (RFC 4585, section 3.5). Regular reports go at random intervals. Between
 * two of them, one packet with feedback may go early, and the next report is then skipped.
 */
final class RtcpSchedule {
  /**
   * The mean time between reports. At about 80 bytes each, that is within a receiver's share of the
   * bandwidth for any stream above 20 kbit/s (RFC 3550, section 6.2).
   */
  private static final long INTERVAL_NANOS = 1_000_000_000;

  /** What to send now. */
  enum Due {
    NOTHING,
    REPORT,
    FEEDBACK
  }

  private final SplittableRandom random;
  private final boolean pointToPoint;
  private long intervalNanos;
  private long regularNanos;
  private long earlyNanos = Engine.NEVER;
  private boolean allowsEarly = true;
  private boolean wanted;

  /**
   * Unless it is {@code pointToPoint}, other receivers may want the same, so each waits a while.
   */
  RtcpSchedule(boolean pointToPoint, SplittableRandom random, long nowNanos) {
    this.pointToPoint = pointToPoint;
    this.random = random;
    intervalNanos = nextInterval();
    regularNanos = pointToPoint ? nowNanos : nowNanos + intervalNanos;
  }

  /** Asks for feedback to be sent. Wishes that come before it has gone are met by the same. */
  void wantFeedback(long nowNanos) {
    long ditherNanos = pointToPoint ? 0 : intervalNanos / 2;
    if (!wanted && allowsEarly && nowNanos + ditherNanos <= regularNanos) {
      earlyNanos = nowNanos + random.nextLong(ditherNanos + 1);
    }
    wanted = true;
  }

  Due poll(long nowNanos) {
    if (nowNanos >= earlyNanos) {
      earlyNanos = Engine.NEVER;
      allowsEarly = false;
      regularNanos = Math.max(regularNanos, nowNanos) + intervalNanos;
    } else if (nowNanos >= regularNanos) {
      allowsEarly = true;
      intervalNanos = nextInterval();
      regularNanos = nowNanos + intervalNanos;
    } else {
      return Due.NOTHING;
    }
    Due due = wanted ? Due.FEEDBACK : Due.REPORT;
    wanted = false;
    return due;
  }

  private long nextInterval() {
    return INTERVAL_NANOS / 2 + random.nextLong(INTERVAL_NANOS);
  }
}
