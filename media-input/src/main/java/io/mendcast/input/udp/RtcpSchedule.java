package io.mendcast.input.udp;

import io.mendcast.protocol.engine.Engine;
import java.util.SplittableRandom;

/**
 * When RTCP may be sent (RFC 4585, section 3.5). Regular reports go at random intervals. Between
 * two of them, one packet with feedback may go early, and the next report is then skipped.
 *
 * <p>Requests for lost datagrams cannot wait for a report a second. So a <em>quick</em> schedule
 * takes the interval from RTCP's share of the stream's rate, and leaves out those reports that have
 * no feedback, but for one a second: the RFC's T_rr_interval.
 */
final class RtcpSchedule {
  /**
   * The mean time between reports. At about 80 bytes each, that is within a receiver's share of the
   * bandwidth for any stream above 20 kbit/s (RFC 3550, section 6.2).
   */
  private static final long INTERVAL_NANOS = 1_000_000_000;

  /** RTCP has 5% of the stream's rate, and two members share that evenly (the same section). */
  private static final double SHARE = 0.025;

  /** The headers of IPv6 and UDP, which count too. Those of IPv4 are shorter. */
  private static final int HEADER_BYTES = 48;

  /** The stream's rate is measured over at least so long, and forgets what is over 2 s old. */
  private static final long MIN_SPAN_NANOS = 20_000_000;

  private static final long MAX_SPAN_NANOS = 2_000_000_000;

  private final SplittableRandom random;
  private final boolean pointToPoint;
  private final boolean quick;
  private double packetBytes = 100;
  private long streamBytes;
  private long streamSinceNanos;
  private long emptyReportNanos;
  private long intervalNanos;
  private long regularNanos;
  private long earlyNanos = Engine.NEVER;
  private boolean allowsEarly = true;
  private boolean wanted;

  /**
   * Unless it is {@code pointToPoint}, other receivers may want the same, so each waits a while.
   */
  RtcpSchedule(boolean pointToPoint, boolean quick, SplittableRandom random, long nowNanos) {
    this.quick = quick;
    streamSinceNanos = nowNanos;
    emptyReportNanos = nowNanos;
    this.pointToPoint = pointToPoint;
    this.random = random;
    intervalNanos = quick ? 0 : around(INTERVAL_NANOS);
    regularNanos = pointToPoint ? nowNanos : nowNanos + intervalNanos;
  }

  /** Counts a datagram of the stream. */
  void noteStream(int bytes, long nowNanos) {
    streamBytes += bytes;
    if (nowNanos - streamSinceNanos > MAX_SPAN_NANOS) {
      streamBytes /= 2;
      streamSinceNanos += (nowNanos - streamSinceNanos) / 2;
    }
  }

  /** Counts a packet of RTCP that has left. */
  void noteSent(int bytes) {
    packetBytes += (bytes + HEADER_BYTES - packetBytes) / 16;
  }

  /** Asks for feedback to be sent. Wishes that come before it has gone are met by the same. */
  void wantFeedback(long nowNanos) {
    long ditherNanos = pointToPoint ? 0 : intervalNanos / 2;
    if (!wanted && allowsEarly && nowNanos + ditherNanos <= regularNanos) {
      earlyNanos = nowNanos + random.nextLong(ditherNanos + 1);
    }
    wanted = true;
  }

  /** Tells whether to send a report now, with all the feedback that is wanted. */
  boolean poll(long nowNanos) {
    if (nowNanos >= earlyNanos) {
      earlyNanos = Engine.NEVER;
      allowsEarly = false;
      regularNanos = Math.max(regularNanos, nowNanos) + intervalNanos;
    } else if (nowNanos >= regularNanos) {
      allowsEarly = true;
      intervalNanos =
          around(quick ? Math.min(quickNanos(nowNanos), INTERVAL_NANOS) : INTERVAL_NANOS);
      regularNanos = nowNanos + intervalNanos;
      if (quick && !wanted && nowNanos < emptyReportNanos) {
        return false;
      }
      emptyReportNanos = nowNanos + (quick ? around(INTERVAL_NANOS) : 0);
    } else {
      return false;
    }
    wanted = false;
    return true;
  }

  private long quickNanos(long nowNanos) {
    double spanNanos = (double) Math.max(MIN_SPAN_NANOS, nowNanos - streamSinceNanos);
    return (long) (packetBytes * spanNanos / (SHARE * (double) Math.max(1, streamBytes)));
  }

  private long around(long meanNanos) {
    return meanNanos / 2 + random.nextLong(Math.max(1, meanNanos));
  }
}
