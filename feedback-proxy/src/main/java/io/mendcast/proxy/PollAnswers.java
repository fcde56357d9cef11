package io.mendcast.proxy;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.Summary;
import io.mendcast.protocol.peers.Roster;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongPredicate;

/**
 * One session's children, and their answers to the latest poll.
 *
 * <p>A summary goes up a short hold after the receivers' spread of answers ends. The sender
 * measures the round trip through the whole tree, holds included, and opens its rounds that much
 * earlier.
 */
final class PollAnswers {
  /** What each level adds to a round. Longer catches more stragglers in the first summary. */
  private static final long HOLD_NANOS = 3_000_000;

  /** A child may ask for no longer a wait than this. */
  private static final long MAX_GATHER_NANOS = 250_000_000;

  /** Stragglers are worth a further summary if they add this much to those who lack something. */
  private static final double WORTH_AN_UPDATE = 1.25;

  private static final int MAX_SUMMARIES = 4;

  /** What became of an answer. */
  enum Fate {
    TAKEN,
    DUPLICATE,
    NO_ROOM
  }

  private final int session;
  private final Roster children;
  private final Map<Long, Feedback> answers = new HashMap<>();
  private int poll;
  private int echoMicros;
  private long lacking;
  private long lackingSent;
  private int summaries;
  private long dueNanos = Engine.NEVER;
  private long keepAliveNanos = Engine.NEVER;
  private long pollNanos;

  PollAnswers(Feedback first, LongPredicate gone) {
    children = new Roster(gone);
    session = first.session();
    poll = first.poll() - 1;
  }

  Roster children() {
    return children;
  }

  Fate handle(Feedback answer, long nowNanos) {
    if (!children.heard(answer, nowNanos)) {
      return Fate.NO_ROOM;
    }
    int ahead = (short) (answer.poll() - poll);
    // After a long silence any poll id counts as newer, since the ids may have wrapped.
    if (ahead > 0
        || (ahead < 0
            && answer instanceof Report
            && nowNanos - pollNanos > 2 * Roster.PROXY_KEEP_ALIVE_NANOS)) {
      open(answer, nowNanos);
    } else if (ahead < 0) {
      return Fate.DUPLICATE;
    }
    Feedback earlier = answers.get(answer.speaker());
    if (earlier != null && answer.lacking() <= earlier.lacking()) {
      return Fate.DUPLICATE;
    }
    if (earlier == null && answers.size() >= Roster.MAX_CHILDREN) {
      return Fate.NO_ROOM;
    }
    answers.put(answer.speaker(), answer);
    lacking += answer.lacking() - (earlier == null ? 0 : earlier.lacking());
    // The echoed clock is fixed once sent, so that the sender can tell a keep-alive by its age.
    if (summaries == 0 && answer.echoMicros() - echoMicros > 0) {
      echoMicros = answer.echoMicros();
    }
    if (summaries > 0
        && summaries < MAX_SUMMARIES
        && (double) lacking > WORTH_AN_UPDATE * (double) lackingSent) {
      dueNanos = Math.min(dueNanos, nowNanos + (HOLD_NANOS << (summaries - 1)));
    }
    return Fate.TAKEN;
  }

  /** Forgets a child that now reports elsewhere. */
  void leave(long speaker) {
    children.remove(speaker);
    Feedback answer = answers.remove(speaker);
    lacking -= answer == null ? 0 : answer.lacking();
  }

  long nextWakeNanos() {
    return Math.min(dueNanos, keepAliveNanos);
  }

  /** Returns the summary that is due. A keep-alive repeats the count, but not the losses. */
  Summary summarise(long speaker, long nowNanos) {
    children.forgetSilent(nowNanos);
    Merge merge = new Merge();
    if (nowNanos >= dueNanos) {
      answers.values().forEach(merge::add);
      lackingSent = lacking;
      summaries++;
      dueNanos = Engine.NEVER;
    }
    keepAliveNanos = nowNanos + Roster.PROXY_KEEP_ALIVE_NANOS;
    return merge.summary(session, speaker, poll & 0xffff, echoMicros, children.heardCohorts());
  }

  private void open(Feedback first, long nowNanos) {
    poll = first.poll();
    pollNanos = nowNanos;
    echoMicros = first.echoMicros();
    answers.clear();
    lacking = 0;
    summaries = 0;
    long gatherNanos = first instanceof Report report ? report.gatherMicros() * 1000L : 0;
    // A new poll does not put off a summary that is due, or rapid polls would get no answer.
    dueNanos = Math.min(dueNanos, nowNanos + Math.min(gatherNanos, MAX_GATHER_NANOS) + HOLD_NANOS);
  }
}
