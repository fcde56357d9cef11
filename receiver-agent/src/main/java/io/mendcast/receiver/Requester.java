package io.mendcast.receiver;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.TopUp.Offer;
import io.mendcast.protocol.message.TopUp.Request;
import java.security.SecureRandom;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Asks a sender that offers top-ups for the packets that are still missing shortly before their
 * time. It goes by its own clock and not by polls, which a receiver with much loss often misses.
 */
final class Requester {
  /** A sender answers at least once a second. After three misses, it counts as out of reach. */
  private static final long PATIENCE_NANOS = 3_000_000_000L;

  /** Without an offer, the time between requests grows from the first of these to the second. */
  private static final long MIN_RETRY_NANOS = 20_000_000;

  private static final long MAX_RETRY_NANOS = 30_000_000_000L;

  /** A request also tells of the final losses among so many packets, for the sender's record. */
  private static final int HISTORY_PACKETS = 512;

  /**
   * Above this loss it asks every second even if nothing is due. Otherwise, as long as the group's
   * parity kept up with it, the sender would never come to serve it alone.
   */
  private static final double HEAVY_LOSS = 0.1;

  private static final long CHECK_IN_NANOS = 1_000_000_000;

  private static final long MILLI = 1_000_000;

  private static final SecureRandom TOKENS = new SecureRandom();

  private final int session;
  private final long id;
  private final PacketBuffer buffer;
  private final Playout playout;
  private final Recovery recovery;
  private final LossMeter meter;

  /** Whoever cannot read the requests cannot guess it, and so cannot pose as the sender. */
  private final long token = TOKENS.nextLong();

  private boolean offered;
  private boolean hasAsked;
  private @Nullable Offer offer;
  private long offerLatencyNanos;
  private long askedNanos;
  private long nextRequestNanos;
  private long checkInNanos;
  private long unansweredSinceNanos = Engine.NEVER;

  /** No packet between the playout point and this position is missing. */
  private long oldestLoss = Long.MIN_VALUE;

  /** The packets before this position were due at an earlier request. */
  private long askedEnd = Long.MIN_VALUE;

  Requester(
      int session,
      long id,
      PacketBuffer buffer,
      Playout playout,
      Recovery recovery,
      LossMeter meter) {
    this.session = session;
    this.id = id;
    this.buffer = buffer;
    this.playout = playout;
    this.recovery = recovery;
    this.meter = meter;
  }

  /** Takes a beacon's word on whether the sender offers top-ups. */
  void setOffered(boolean offers, long nowNanos) {
    if (offers && !offered) {
      // A large group must not send its first requests all at once.
      nextRequestNanos = nowNanos + Math.floorMod(id, playout.latencyNanos() / 4);
      unansweredSinceNanos = Engine.NEVER;
      offer = null;
    }
    offered = offers;
  }

  /** Returns whether a message with this token answers one of its requests. */
  boolean isAnswer(long echoedToken) {
    return hasAsked && echoedToken == token;
  }

  void handleOffer(Offer heard) {
    // The last request reached only as far as the old lead, so a longer one must not delay the
    // next.
    long keptNanos =
        offer == null
            ? askedNanos
            : heard.leadMillis() > offer.leadMillis() ? nextRequestNanos : Engine.NEVER;
    keptNanos = heard.leadMillis() == 0 ? Engine.NEVER : keptNanos;
    nextRequestNanos = Math.min(keptNanos, askedNanos + heard.intervalMillis() * MILLI);
    offer = heard;
    offerLatencyNanos = playout.latencyNanos();
    handleAnswer();
  }

  /** A cookie holds for one address. After a change, the next loss fetches a new one early. */
  void forgetOffer() {
    offer = null;
  }

  /** Notes that the sender's answers arrive. */
  void handleAnswer() {
    unansweredSinceNanos = Engine.NEVER;
  }

  /** Returns whether it relies on top-ups, and asks for none of the group's parity. */
  boolean isServedAlone() {
    return offered && offer != null && offer.alone();
  }

  long nextWakeNanos() {
    if (!offered || findOldestLoss() == buffer.end()) {
      return Engine.NEVER;
    }
    // The first loss fetches an offer, so that no time goes on that when a packet is due.
    if (offer == null) {
      return nextRequestNanos;
    }
    long dueNanos = playout.dueNanos(oldestLoss) - leadNanos(offer);
    boolean heavy = meter.reception().loss() > HEAVY_LOSS;
    return Math.max(nextRequestNanos, heavy ? Math.min(dueNanos, checkInNanos) : dueNanos);
  }

  /** Returns the request that {@link #nextWakeNanos} has said is due. */
  Request request(long nowNanos) {
    unansweredSinceNanos = Math.min(unansweredSinceNanos, nowNanos);
    long silenceNanos = nowNanos - unansweredSinceNanos;
    offer = silenceNanos > PATIENCE_NANOS ? null : offer;
    hasAsked = true;
    askedNanos = nowNanos;
    checkInNanos = offer == null ? nowNanos : nowNanos + CHECK_IN_NANOS;
    nextRequestNanos =
        nowNanos
            + (offer == null
                ? Math.max(MIN_RETRY_NANOS, Math.min(MAX_RETRY_NANOS, silenceNanos))
                : offer.intervalMillis() * MILLI);

    long first = Math.max(buffer.start(), oldestLoss - HISTORY_PACKETS);
    long end = Math.min(buffer.end(), first + Lack.MAX_SPAN);
    long dueFrom = Math.max(first, playout.head());
    long dueTo = offer == null ? dueFrom : dueEnd(end, nowNanos + leadNanos(offer));
    BitSet lost = new BitSet();
    for (long position = first; position < end; position++) {
      lost.set((int) (position - first), buffer.isMissing(position));
    }
    // A packet is left to the rows held only once, since the resends that they need may not come.
    recovery
        .restoredOnceOthersArrive(playout.head())
        .filter(position -> position >= Math.max(dueFrom, askedEnd) && position < dueTo)
        .forEach(position -> lost.clear((int) (position - first)));
    askedEnd = dueTo;
    return new Request(
        session,
        id,
        token,
        offer == null ? 0 : offer.cookie(),
        (int) (dueFrom - first),
        (int) (dueTo - first),
        meter.reception(),
        new Lack(true, (int) first, lost, List.of()));
  }

  /** A latency that has risen since the offer did so because repair needs that time. */
  private long leadNanos(Offer terms) {
    long riseNanos = Math.max(0, playout.latencyNanos() - offerLatencyNanos);
    return terms.leadMillis() == 0 ? 0 : terms.leadMillis() * MILLI + riseNanos;
  }

  private long findOldestLoss() {
    oldestLoss = Math.max(oldestLoss, playout.head());
    while (oldestLoss < buffer.end() && !buffer.isMissing(oldestLoss)) {
      oldestLoss++;
    }
    return oldestLoss;
  }

  /** Returns the position after the packets that are to be played by a time. */
  private long dueEnd(long limit, long byNanos) {
    long end = oldestLoss;
    while (end < limit && playout.dueNanos(end) <= byNanos) {
      end++;
    }
    return end;
  }
}
