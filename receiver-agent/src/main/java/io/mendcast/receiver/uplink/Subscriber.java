package io.mendcast.receiver.uplink;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Fallback.Grant;
import io.mendcast.protocol.message.Fallback.Subscribe;
import io.mendcast.protocol.message.Fallback.Trial;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks the sender for a copy of the stream by unicast: while the sender has paused its multicast,
 * and, if the sender was found by name, while no multicast arrives.
 */
public final class Subscriber {
  private static final Logger LOG = LoggerFactory.getLogger(Subscriber.class);

  /** Three heartbeats. It is short enough that top-ups can fetch what was missed meanwhile. */
  private static final long DEAF_NANOS = 3 * Beacon.HEARTBEAT_NANOS;

  /** A pause that is no longer announced has ended, also if the stream is silent. */
  private static final long PAUSE_NANOS = 3_000_000_000L;

  private static final long RENEWAL_NANOS = 1_000_000_000;

  /** Without an answer, the time between requests doubles from this up to a few renewals. */
  private static final long RETRY_NANOS = 100_000_000;

  /** A trial is over if its next datagram takes longer than one would at 250 kbit/s. */
  private static final long TRIAL_GAP_NANOS = 50_000_000;

  private final long id;

  /** Whoever cannot read the requests cannot guess it, and so cannot pose as the sender. */
  private final long token = new SecureRandom().nextLong();

  private TrialTimer byMulticast = new TrialTimer();
  private TrialTimer byUnicast = new TrialTimer();
  private @Nullable InetSocketAddress sender;
  private @Nullable InetSocketAddress announced;
  private @Nullable Grant grant;
  private boolean subscribed;
  private long groupHeardNanos;
  private long pauseEndNanos = Long.MIN_VALUE;
  private long askedNanos;
  private long nextNanos;
  private long retryNanos = RETRY_NANOS;
  private int trial;

  public Subscriber(long id, long nowNanos) {
    this.id = id;
    groupHeardNanos = nowNanos;
  }

  /** Returns where requests go, once that is known. */
  public @Nullable InetSocketAddress sender() {
    return sender;
  }

  /**
   * Returns where requests go if an announcement has named that address. Returns null if it is only
   * a datagram's source, which can be forged.
   */
  public @Nullable InetSocketAddress announcedSender() {
    return Objects.equals(sender, announced) ? announced : null;
  }

  public void handleSenderFound(InetSocketAddress address, long nowNanos) {
    announced = address;
    turnTo(address, nowNanos);
  }

  /** Notes a datagram from the group. One with a packet of the stream ends a pause. */
  public void handleMulticast(InetSocketAddress from, boolean ofStream, long nowNanos) {
    turnTo(from, nowNanos);
    groupHeardNanos = nowNanos;
    pauseEndNanos = ofStream ? Long.MIN_VALUE : pauseEndNanos;
  }

  public void handlePause(InetSocketAddress from, long nowNanos) {
    handleMulticast(from, false, nowNanos);
    if (nowNanos >= pauseEndNanos && !subscribed) {
      // A large group must not ask all at once.
      nextNanos = nowNanos + Math.floorMod(id, RETRY_NANOS);
    }
    pauseEndNanos = nowNanos + PAUSE_NANOS;
  }

  public void handleTrial(
      Trial heard, boolean multicast, InetSocketAddress from, int bytes, long nowNanos) {
    if (subscribed && from.equals(sender)) {
      (multicast ? byMulticast : byUnicast).handle(heard, bytes, nowNanos);
      trial = heard.id();
      askedNanos = nowNanos - RENEWAL_NANOS;
      nextNanos = nowNanos + TRIAL_GAP_NANOS;
    }
  }

  /** Returns false if it is no answer to a request of this receiver. */
  public boolean handleGrant(Grant heard, InetSocketAddress from, long nowNanos) {
    if (heard.token() != token || !from.equals(sender)) {
      return false;
    }
    if (heard.full() && (grant == null || !grant.full())) {
      LOG.warn(
          "multicast does not bring the stream, and {} has no room for another viewer by unicast; its log says what would help",
          Datagram.format(from));
    }
    // The first grant only brings the cookie.
    boolean isNew = grant == null || grant.streamSession() != heard.streamSession();
    if (isNew) {
      // A restarted sender numbers its trials from the start again.
      byMulticast = new TrialTimer();
      byUnicast = new TrialTimer();
    }
    nextNanos = isNew ? nowNanos : Math.max(nextNanos, askedNanos + RENEWAL_NANOS);
    retryNanos = RETRY_NANOS;
    grant = heard;
    return true;
  }

  /** Returns whether a datagram of this session and origin is a copy that it has asked for. */
  public boolean expects(int session, InetSocketAddress from) {
    return grant != null && grant.streamSession() == session && from.equals(sender);
  }

  public long nextWakeNanos() {
    if (subscribed || nextNanos < pauseEndNanos) {
      return nextNanos;
    }
    return announced != null ? Math.max(nextNanos, groupHeardNanos + DEAF_NANOS) : Engine.NEVER;
  }

  /** Returns the request that is due. The last one says that multicast arrives again. */
  public Subscribe request(long nowNanos) {
    boolean hearsGroup = nowNanos - groupHeardNanos < DEAF_NANOS;
    subscribed = nowNanos < pauseEndNanos || (announced != null && !hearsGroup);
    askedNanos = nowNanos;
    nextNanos = nowNanos + retryNanos;
    retryNanos = subscribed ? Math.min(2 * retryNanos, 4 * RENEWAL_NANOS) : RETRY_NANOS;
    return new Subscribe(
        id,
        token,
        grant == null ? 0 : grant.cookie(),
        hearsGroup,
        trial,
        byMulticast.kbps(trial),
        byUnicast.kbps(trial));
  }

  private void turnTo(InetSocketAddress address, long nowNanos) {
    if (!address.equals(sender)) {
      sender = address;
      grant = null;
      nextNanos = nowNanos;
      retryNanos = RETRY_NANOS;
    }
  }
}
