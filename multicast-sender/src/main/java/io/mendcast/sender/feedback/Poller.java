package io.mendcast.sender.feedback;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.sender.damage.DamageRecord;
import io.mendcast.sender.egress.SentCodeword;
import io.mendcast.sender.egress.Transmitter;
import io.mendcast.sender.schedule.Conditions;
import io.mendcast.sender.schedule.Timing;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.Scope;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The first step of a round: it sends a poll, and collects the answers. */
public final class Poller {
  private static final Logger LOG = LoggerFactory.getLogger(Poller.class);

  /** Answers are spread over this long for each receiver, so as not to overrun the socket. */
  private static final long SPREAD_NANOS_EACH = 10_000;

  /** Thinning keeps the answers that come straight from receivers to about this many. */
  private static final int MAX_DIRECT_ANSWERS = 500;

  /** A proxy is taken to hear about this many. */
  private static final int PROXY_ANSWERS = 200;

  /** A little less than a frame at 30 a second. Longer would put off recoveries. */
  private static final long FINAL_POLL_GAP_NANOS = 20_000_000;

  private static final long GAP_NANOS_EACH = 20_000;

  /** If no answer has timed the round trip for this long, a roll call does. */
  private static final long ROLL_CALL_GAP_NANOS = 300_000_000;

  private final Roster roster;
  private final ReportThinning thinning;
  private final Timing timing;
  private final Conditions conditions;
  private final DamageRecord damage;
  private final DamageWatch watch;
  private final Transmitter transmitter;
  private final Answers answers = new Answers();
  private final ExpectedLosses expected;

  private long rollCallNanos;
  private long refused;

  /** Starts just short of the wrap of its 16 bits on the wire, so that every run crosses that. */
  private long lastPoll = -10;

  /** Answers to polls before this one do not reflect all parity sent. */
  private long firstCurrentPoll = lastPoll + 1;

  /** Whether the poll asks about more open packets than one report can tell of. */
  private boolean exceedsOneReport;

  private @Nullable Poll latest;
  private long firstAnswerNanos;
  private long lateAnswerDueNanos = Engine.NEVER;

  public Poller(
      PacketLog log,
      Roster roster,
      ReportThinning thinning,
      Timing timing,
      Conditions conditions,
      DamageRecord damage,
      DamageWatch watch,
      Transmitter transmitter) {
    expected = new ExpectedLosses(log);
    this.roster = roster;
    this.thinning = thinning;
    this.timing = timing;
    this.conditions = conditions;
    this.damage = damage;
    this.watch = watch;
    this.transmitter = transmitter;
  }

  /** Returns the last poll that was made, open or not. */
  public @Nullable Poll latest() {
    return latest;
  }

  /** Ends the polling of one window, since the next has closed. */
  public void handleWindow(long nowNanos) {
    watch.handleCutShort(answeredNanos());
    transmitter.closePoll();
    discardAnswers();
    thinning.openWindow(nowNanos);
  }

  /** Asks who lacks which packets of a scope. A poll that is {@code repeated} is in less hurry. */
  public void askForLosses(Scope scope, boolean repeated, long nowNanos) {
    int count = (int) (scope.end() - scope.first());
    Poll poll =
        next(
            scope,
            count,
            scope.open(),
            thinning.next(callsRoll(nowNanos)),
            expected.announce(scope));
    open(poll, scope, nowNanos + (repeated ? timing.repeatWaitNanos() : timing.pollWaitNanos()));
    if (conditions.overlapNanos() > 0) {
      // On a full link, further copies cost more than they find: the next poll follows soon.
      transmitter.limitPollCopies(2);
    }
  }

  /** Asks about no packets, so that only receivers that are new or have news answer. */
  public void askForNews(Scope scope, long nowNanos) {

    Poll poll = next(scope, 0, 0, thinning.next(callsRoll(nowNanos)), List.of());
    open(
        poll,
        scope,
        nowNanos + (thinning.isWidening() ? timing.pollWaitNanos() : Beacon.HEARTBEAT_NANOS));
  }

  /**
   * Asks for news, and for losses that are past repair, which a live encoder must hear of. Such a
   * poll goes with every frame, so one copy is enough.
   */
  public void askForFinalLosses(Scope scope, long nowNanos) {
    long end = watch.finalEnd(scope);
    Scope past = new Scope(scope.first(), end, end);
    Poll.Thinning whoAnswers = thinning.next(callsRoll(nowNanos));
    Poll poll = next(past, (int) (end - scope.first()), 0, whoAnswers, List.of());
    long waitNanos = thinning.isWidening() ? timing.pollWaitNanos() : Beacon.HEARTBEAT_NANOS;
    open(poll, scope, nowNanos + waitNanos);
    transmitter.limitPollCopies(1);
  }

  /** Returns how long to rest between such polls. A large group needs longer for its answers. */
  public long finalPollGapNanos() {
    return Math.max(FINAL_POLL_GAP_NANOS, roster.receivers().size() * GAP_NANOS_EACH);
  }

  /** Asks a large group to count its losses in each of some subsets. */
  public void survey(List<SentCodeword> proposed, long nowNanos) {
    if (!proposed.isEmpty()) {
      transmitter.sendSurvey(proposed, nowNanos);
    }
  }

  /** Takes an answer that came in a datagram of so many bytes. Returns false if it fits no poll. */
  public boolean handleAnswer(Feedback answer, int bytes, long nowNanos) {
    long poll = lastPoll + (short) (answer.poll() - lastPoll);
    long roundTripNanos = transmitter.nanosSince(answer.echoMicros(), nowNanos);
    if (answer.session() != transmitter.session()
        || !conditions.polls()
        || poll > lastPoll
        || roundTripNanos < 0) {
      return false;
    }
    // A proxy that only keeps its count alive repeats a poll of a second ago.
    if (answer instanceof Report || roundTripNanos < Roster.PROXY_KEEP_ALIVE_NANOS) {
      timing.handleAnswer(poll, roundTripNanos);
      rollCallNanos = Math.max(rollCallNanos, nowNanos + ROLL_CALL_GAP_NANOS);
    }
    if (answer instanceof Report report) {
      thinning.handleReport(report, bytes);
    }
    boolean current = poll >= firstCurrentPoll && conditions.rounds() > 0;
    boolean known = roster.heard(answer, nowNanos);
    if (!known && refused++ == 0) {
      LOG.warn(
          "more than {} receivers report here, so the losses of further ones are not repaired; add proxies",
          Roster.MAX_CHILDREN);
    }
    damage.handleAnswer(answer, current);
    watch.handleAnswer(answer, poll);
    if (current) {
      expected.remove(answer.speaker());
    }
    if (current && answer.lacking() > 0) {
      lateAnswerDueNanos = Math.min(lateAnswerDueNanos, nowNanos + timing.roundNanos());
      if (known) {
        firstAnswerNanos = answers.size() == 0 ? nowNanos : firstAnswerNanos;
        answers.add(answer);
      }
    }
    return true;
  }

  /** Returns how many answers found no room in the roster. */
  public long refused() {
    return refused;
  }

  /** Forgets a speaker that has stopped, or now reports to a proxy. */
  public void handleLeaving(long speaker) {
    roster.remove(speaker);
    answers.remove(speaker);
    expected.remove(speaker);
  }

  /** Returns when the open poll's answers can be taken as complete. */
  public long answeredNanos() {
    int count = answers.size();
    if (exceedsOneReport && count > 0 && count >= roster.size() && roster.proxies().isEmpty()) {
      // Everyone has answered. This backlog comes of a stall, which also made the round trip look
      // long, and it takes many rounds to clear: waiting out each of them would lose it.
      return 0;
    }
    // A late answer to the poll before does not wait for this one to go out.
    long sinceNanos =
        Math.min(transmitter.pollSentNanos(), count > 0 ? firstAnswerNanos : Engine.NEVER);
    return sinceNanos == Engine.NEVER ? Engine.NEVER : sinceNanos + timing.answerNanos();
  }

  /** Closes the poll, and hands over the answers of those who lack an open packet. */
  public List<Feedback> takeAnswers() {
    transmitter.closePoll();
    for (Report unspoken : expected.reports()) {
      damage.handleAnswer(unspoken, true);
      answers.add(unspoken);
    }
    List<Feedback> taken = answers.take();
    expected.reset(taken);
    return taken;
  }

  /** Takes a row of parity that is about to be sent. */
  public void handleRow(SentCodeword codeword) {
    expected.handleRow(codeword);
  }

  public boolean hasAnswers() {
    return answers.size() > 0;
  }

  /** Makes all answers to the polls so far out of date, because parity has been sent since. */
  public void discardAnswers() {
    answers.take();
    firstCurrentPoll = lastPoll + 1;
  }

  /** Notes that polling pauses. A distant receiver's answer may still come in. */
  public void pause() {
    lateAnswerDueNanos = Engine.NEVER;
  }

  /** Returns when to act on answers that came during the pause, having waited for others. */
  public long lateAnswerDueNanos() {
    return lateAnswerDueNanos;
  }

  /** Returns whether the last poll could have missed a receiver that lacks something. */
  public boolean wasThinned() {
    return thinning.isThinned();
  }

  /** Returns whether the size of the audience is still being found out. */
  public boolean isWidening() {
    return thinning.isWidening();
  }

  /** With too few rounds, all are asked to answer: only that shows when the round trip recovers. */
  private boolean callsRoll(long nowNanos) {
    boolean due =
        (conditions.hasTooFewRounds() || timing.isRoundTripInDoubt()) && nowNanos >= rollCallNanos;
    rollCallNanos = due ? nowNanos + ROLL_CALL_GAP_NANOS : rollCallNanos;
    return due;
  }

  private void open(Poll poll, Scope scope, long sendByNanos) {
    exceedsOneReport = scope.open() > Lack.MAX_SPAN;
    latest = poll;
    transmitter.openPoll(poll, sendByNanos);
  }

  private Poll next(
      Scope scope, int count, int open, Poll.Thinning whoAnswers, List<Poll.Expected> named) {
    int answering =
        Math.min(roster.receivers().size(), MAX_DIRECT_ANSWERS)
            + (roster.proxies().isEmpty() ? 0 : PROXY_ANSWERS);
    long spreadNanos = Math.min(answering * SPREAD_NANOS_EACH, timing.latencyNanos() / 40);
    int id = (int) ++lastPoll & 0xffff;
    watch.handlePoll(lastPoll, scope);
    int end = PacketLog.sequence(scope.end());
    return new Poll(id, end, count, open, (int) (spreadNanos / 1000), whoAnswers, named);
  }
}
