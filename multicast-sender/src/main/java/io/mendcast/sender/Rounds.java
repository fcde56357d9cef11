package io.mendcast.sender;

import static java.util.Objects.requireNonNull;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.peers.Roster;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * The cycle of repair: poll, plan, send parity, and poll again with the last of it. One round is
 * under way at a time, and it covers every packet that can still be repaired, whatever its window.
 */
final class Rounds {
  /** Polls and reports get lost, so asking stops only after this many rounds without parity. */
  private static final int PATIENCE = 4;

  /** With nothing to repair, a poll this often lets receivers make themselves known. */
  private static final long CENSUS_NANOS = 1_000_000_000;

  /** Answers are spread over this long for each receiver, so as not to overrun the socket. */
  private static final long SPREAD_NANOS_EACH = 10_000;

  /** Thinning keeps direct answers to about this many; a proxy gets about the other. */
  private static final int MAX_SPREAD_ANSWERS = 500;

  private static final int PROXY_ANSWERS = 200;

  /** On a busy host, a row for each step would fall behind the stream; all would hold it up. */
  private static final int ROWS_PER_STEP = 32;

  private enum State {
    IDLE,
    ASKING,
    PLANNING,
    SENDING
  }

  private final boolean polls;
  private final Windows windows;
  private final Timing timing;
  private final Audience audience;
  private final Throttle throttle;
  private final RepairPlanner planner;
  private final Transmitter transmitter;
  private final Monitor monitor;
  private final Queue<Codewords.Row> rows = new ArrayDeque<>();

  private State state = State.IDLE;

  /** When the state's next step is due: a census, the end of planning, or the next row. */
  private long stepNanos;

  /** Whether the poll asks about more open packets than one report tells of. */
  private boolean outrunsReports;

  private long rowGapNanos;
  private RepairPlanner.@Nullable Job job;
  private int fruitless = PATIENCE;
  private long lastPoll = -10;

  /** Answers to polls before this one do not reflect all parity sent. */
  private long firstCurrentPoll;

  Rounds(
      boolean polls,
      Windows windows,
      Timing timing,
      Audience audience,
      Throttle throttle,
      RepairPlanner planner,
      Transmitter transmitter,
      Monitor monitor) {
    this.polls = polls;
    this.windows = windows;
    this.timing = timing;
    this.audience = audience;
    this.throttle = throttle;
    this.planner = planner;
    this.transmitter = transmitter;
    this.monitor = monitor;
    firstCurrentPoll = lastPoll + 1;
    stepNanos = polls ? 0 : Engine.NEVER;
  }

  /** Returns false for an answer to no poll. */
  boolean handleAnswer(Feedback answer, long nowNanos) {
    long poll = lastPoll + (short) (answer.poll() - lastPoll);
    long roundTripNanos = (transmitter.micros(nowNanos) - answer.echoMicros()) * 1000L;
    if (!polls || poll > lastPoll || roundTripNanos < 0) {
      return false;
    }
    // A proxy that only keeps its count alive repeats a poll of a second ago.
    if (answer instanceof Report || roundTripNanos < Roster.PROXY_KEEP_ALIVE_NANOS) {
      timing.roundTrip().add(poll, Math.min(roundTripNanos, timing.latencyNanos()));
    }
    boolean current = poll >= firstCurrentPoll && timing.rounds() > 0;
    audience.handle(answer, current, nowNanos);
    monitor.handleAnswer(answer, current);
    if (current && state == State.IDLE && answer.lacking() > 0) {
      // A far receiver's answer, after all patience.
      stepNanos = Math.min(stepNanos, nowNanos + timing.roundNanos());
    }
    return true;
  }

  boolean isIdle() {
    return state == State.IDLE && windows.dueNanos() == Engine.NEVER;
  }

  long nextWakeNanos() {
    return switch (state) {
      case IDLE -> Math.min(windows.dueNanos(), stepNanos);
      case ASKING -> Math.min(fruitless > 0 ? windows.dueNanos() : Engine.NEVER, answeredNanos());
      case PLANNING -> 0;
      case SENDING -> stepNanos;
    };
  }

  /** Takes one step, if one is due. */
  void advance(long nowNanos) {
    if (nowNanos < nextWakeNanos()) {
      return;
    }
    switch (state) {
      case IDLE -> {
        if (nowNanos >= windows.dueNanos()) {
          closeWindow(nowNanos);
        } else if (audience.answers().isEmpty()) {
          ask(nowNanos);
        } else {
          answer(nowNanos);
        }
      }
      case ASKING -> {
        if (nowNanos >= answeredNanos()) {
          answer(nowNanos);
        } else {
          closeWindow(nowNanos);
        }
      }
      case PLANNING -> continuePlanning(requireNonNull(job), nowNanos);
      case SENDING -> sendDueRows(nowNanos);
    }
  }

  private long answeredNanos() {
    Roster roster = audience.roster();
    int answers = audience.answers().size();
    if (outrunsReports && answers > 0 && answers >= roster.size() && roster.proxies().isEmpty()) {
      // Catching up takes many rounds, and a stall has made the round trip look long.
      return 0;
    }
    long sentNanos = transmitter.pollSentNanos();
    return sentNanos == Engine.NEVER ? Engine.NEVER : sentNanos + timing.answerNanos();
  }

  private void closeWindow(long nowNanos) {
    transmitter.closePoll();
    long windowStart = windows.close();
    fruitless = 0;
    discardReports();
    throttle.openWindow(nowNanos);
    Scope scope = windows.scope(nowNanos);
    monitor.handleWindow(windowStart, scope, nowNanos);
    RepairPlanner.Job unasked = planner.openWindow(windowStart, scope, nowNanos);
    if (unasked != null) {
      startPlanning(unasked, nowNanos);
      return;
    }
    ask(nowNanos);
    List<SentCodeword> proposed = planner.propose(scope.forPlan(scope.end()));
    if (!proposed.isEmpty()) {
      transmitter.sendSurvey(proposed, nowNanos);
    }
  }

  private void ask(long nowNanos) {
    if (!polls) {
      rest(nowNanos);
      return;
    }
    Scope scope = windows.scope(nowNanos);
    // A census asks for no losses: only receivers with news answer.
    fruitless = timing.rounds() == 0 ? PATIENCE : fruitless;
    boolean census = fruitless >= PATIENCE;
    outrunsReports = scope.open() > Lack.MAX_SPAN;
    Roster roster = audience.roster();
    int answers =
        Math.min(roster.receivers().size(), MAX_SPREAD_ANSWERS)
            + (roster.proxies().isEmpty() ? 0 : PROXY_ANSWERS);
    long spreadNanos = Math.min(answers * SPREAD_NANOS_EACH, timing.latencyNanos() / 40);
    Poll poll =
        new Poll(
            (int) ++lastPoll & 0xffff,
            PacketLog.sequence(scope.end()),
            census ? 0 : (int) (scope.end() - scope.first()),
            census ? 0 : scope.open(),
            (int) (spreadNanos / 1000),
            // A round trip that rules out rounds is measured by a roll call, or it might never
            // recover.
            throttle.next(census && timing.isHurried()));
    transmitter.openPoll(
        poll,
        nowNanos
            + (census && !throttle.isWidening() ? Beacon.HEARTBEAT_NANOS : timing.rideNanos()));
    state = State.ASKING;
  }

  private void answer(long nowNanos) {
    transmitter.closePoll();
    RepairPlanner.Job answer = planner.answer(windows.scope(nowNanos), nowNanos);
    audience.clearAnswers();
    if (answer != null) {
      startPlanning(answer, nowNanos);
    } else {
      giveUpSome(throttle.isThinned() ? 0 : 1, nowNanos);
    }
  }

  private void startPlanning(RepairPlanner.Job started, long nowNanos) {
    job = started;
    stepNanos = nowNanos + timing.planningNanos();
    state = State.PLANNING;
  }

  private void continuePlanning(RepairPlanner.Job running, long nowNanos) {
    if (running.planning().step() && nowNanos < stepNanos) {
      return;
    }
    job = null;
    boolean wasShort = timing.isBudgetShort();
    rows.addAll(planner.commit(running, nowNanos));
    if (rows.isEmpty()) {
      // Losses that are not worth repairing would be reported again and again: give up sooner.
      giveUpSome(wasShort ? PATIENCE : PATIENCE / 2, nowNanos);
      return;
    }
    fruitless = 0;
    // Rows go out briskly. Where a burst of loss could not be made up for, packets go between them.
    long timeLeftNanos = Math.max(0, running.deadlineNanos() - nowNanos);
    rowGapNanos =
        Math.min(
            timing.intervalNanos() / 4,
            Math.min(timing.rideNanos(), timeLeftNanos) / 2 / rows.size());
    if (running.lastChance() && planner.burst() > 1.5) {
      rowGapNanos =
          Math.min(
              (long) (planner.burst() * (double) timing.intervalNanos()),
              timeLeftNanos * 3 / 4 / rows.size());
    }
    stepNanos = nowNanos;
    state = State.SENDING;
  }

  private void sendDueRows(long nowNanos) {
    for (int left = ROWS_PER_STEP; left > 0 && !rows.isEmpty() && stepNanos <= nowNanos; left--) {
      sendRow(nowNanos);
    }
  }

  private void sendRow(long nowNanos) {
    Codewords.Row row = rows.remove();
    stepNanos += rowGapNanos;
    boolean last = rows.isEmpty();
    // The next window cannot close in mid-round, so if it is nearly due it joins this one.
    boolean joining =
        last && timing.rounds() > 0 && windows.dueNanos() - timing.roundNanos() < nowNanos;
    if (last && !joining) {
      discardReports();
      ask(nowNanos);
    }
    transmitter.sendParity(row, nowNanos);
    monitor.handleParity(row);
    if (joining) {
      closeWindow(nowNanos);
    }
  }

  private void giveUpSome(int patience, long nowNanos) {
    fruitless = Math.min(PATIENCE, fruitless + patience);
    if (fruitless < PATIENCE || throttle.isWidening()) {
      ask(nowNanos);
    } else {
      rest(nowNanos);
    }
  }

  private void rest(long nowNanos) {
    stepNanos = polls ? nowNanos + CENSUS_NANOS : Engine.NEVER;
    state = State.IDLE;
  }

  private void discardReports() {
    audience.clearAnswers();
    firstCurrentPoll = lastPoll + 1;
  }
}
