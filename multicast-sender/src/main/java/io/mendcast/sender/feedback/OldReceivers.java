package io.mendcast.sender.feedback;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Beacon.Probe;
import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.sender.egress.Transmitter;
import io.mendcast.sender.settings.SenderSettings;
import java.net.InetSocketAddress;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the receivers of 0.1.0 in the group of a compact stream. They can read nothing but its
 * {@link Probe}s, which bear a session of their own. So their answers are told apart by that
 * session, also after any proxy has merged them, and have no effect on repair.
 */
public final class OldReceivers {
  private static final Logger LOG = LoggerFactory.getLogger(OldReceivers.class);

  /** Shorter finds them sooner, but every compact stream pays for the probes. */
  private static final long INTERVAL_NANOS = 1_000_000_000;

  /** The end is told several times while the sender still runs, so that they can exit too. */
  private static final long END_INTERVAL_NANOS = 20_000_000;

  private static final int SPREAD_MICROS = 200_000;

  /** Direct answers are thinned to about so many for each probe. */
  private static final double QUOTA = 16;

  /** The share that may answer starts small, in case they are many, and grows at most this fast. */
  private static final double WIDENING = 4;

  private final boolean compact;
  private final boolean polls;
  private final Transmitter transmitter;
  private final Roster roster = new Roster();

  private long dueNanos;
  private int pollId;
  private double share = 1 / (WIDENING * WIDENING);
  private int reports;
  private boolean warned;

  public OldReceivers(SenderSettings settings, Transmitter transmitter) {
    compact = settings.compact();
    polls = settings.feedback();
    this.transmitter = transmitter;
  }

  public long nextWakeNanos() {
    return compact ? dueNanos : Engine.NEVER;
  }

  /** Makes a probe due at once, since the stream has ended. */
  public void handleEnd() {
    dueNanos = 0;
  }

  /** The probe tells how many packets were sent, so that those receivers count them as left out. */
  public void probeIfDue(long nowNanos) {
    if (nowNanos < nextWakeNanos()) {
      return;
    }
    roster.forgetSilent(nowNanos);
    Beacon own = transmitter.beacon(nowNanos);
    transmitter.sendProbe(
        new Probe(
            new Beacon(
                session(),
                own.sentMicros(),
                own.nextSequence(),
                own.latencyMillis(),
                own.young(),
                own.ended(),
                polls && !own.ended() ? nextPoll(own.nextSequence()) : null)),
        nowNanos);
    dueNanos = nowNanos + (own.ended() ? END_INTERVAL_NANOS : INTERVAL_NANOS);
  }

  /** Returns false if this is no answer to a probe. */
  public boolean handleAnswer(Feedback answer, InetSocketAddress from, long nowNanos) {
    if (!compact || answer.session() != session()) {
      return false;
    }
    boolean direct = answer instanceof Report;
    reports += direct ? 1 : 0;
    roster.heard(answer, nowNanos);
    if (!warned && count() > 0) {
      warned = true;
      LOG.warn(
          "{} {} runs 0.1.0, which cannot read --compact, so it plays nothing; upgrade it, or send without --compact",
          direct ? "the receiver at" : "a receiver behind the proxy at",
          Datagram.format(from));
    }
    return true;
  }

  /** Forgets one that now reports to a proxy. */
  public void handleLeaving(long speaker) {
    roster.remove(speaker);
  }

  /** Returns how many have been heard lately, directly or through proxies. */
  public long count() {
    return roster.cohorts().stream().mapToLong(Cohort::receivers).sum();
  }

  private int session() {
    return ~transmitter.session();
  }

  /** It asks about no packets, so a receiver answers when it is new, and then every few seconds. */
  private Poll nextPoll(int nextSequence) {
    if (pollId > 0) {
      share = Math.min(1, share * Math.min(WIDENING, QUOTA / reports));
      share = Math.max(share, QUOTA / Roster.MAX_CHILDREN);
    }
    reports = 0;
    return new Poll(
        pollId++ & 0xffff,
        nextSequence,
        0,
        0,
        SPREAD_MICROS,
        new Poll.Thinning(1, share, 1, false));
  }
}
