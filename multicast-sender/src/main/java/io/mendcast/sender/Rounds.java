package io.mendcast.sender;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.sender.egress.ParityQueue;
import io.mendcast.sender.feedback.Assessor;
import io.mendcast.sender.feedback.DamageWatch;
import io.mendcast.sender.feedback.OpenLosses;
import io.mendcast.sender.feedback.Poller;
import io.mendcast.sender.repair.RepairPlanner;
import io.mendcast.sender.schedule.Conditions;
import io.mendcast.sender.schedule.Timing;
import io.mendcast.sender.schedule.Windows;
import io.mendcast.sender.stream.Scope;

/**
 * Says when each step of repair runs. Within a round, losses travel one way: the {@link Poller}
 * collects them, the {@link Assessor} reads them, the {@link RepairPlanner} plans, and the {@link
 * ParityQueue} sends. The last row of parity carries the next round's poll.
 *
 * <p>One round is under way at a time, and it covers every packet that can still be repaired,
 * whatever its window.
 */
final class Rounds {
  /** Fewer would fall behind the stream on a busy host, and more would hold the stream up. */
  private static final int ROWS_PER_STEP = 32;

  private enum State {
    IDLE,
    COLLECTING,
    PLANNING,
    SENDING
  }

  private final Windows windows;
  private final Timing timing;
  private final Conditions conditions;
  private final Poller poller;
  private final Assessor assessor;
  private final DamageWatch watch;
  private final RepairPlanner planner;
  private final ParityQueue parity;
  private State state = State.IDLE;
  private long idlePollNanos;

  /** Polls and reports get lost, so asking goes on for so many more rounds without parity. */
  private int roundsLeft;

  /** Whether the open poll only repeats the one before. */
  private boolean repeating;

  /** Whether the plan under way comes before its window's first poll. */
  private boolean unasked;

  Rounds(
      Windows windows,
      Timing timing,
      Conditions conditions,
      Poller poller,
      Assessor assessor,
      DamageWatch watch,
      RepairPlanner planner,
      ParityQueue parity) {
    this.windows = windows;
    this.timing = timing;
    this.conditions = conditions;
    this.poller = poller;
    this.assessor = assessor;
    this.watch = watch;
    this.planner = planner;
    this.parity = parity;
    idlePollNanos = conditions.polls() ? 0 : Engine.NEVER;
  }

  boolean isIdle() {
    return state == State.IDLE && windows.dueNanos() == Engine.NEVER;
  }

  long nextWakeNanos() {
    return switch (state) {
      case IDLE ->
          Math.min(windows.dueNanos(), Math.min(idlePollNanos, poller.lateAnswerDueNanos()));
      // A new window waits for the answers that follow parity, but not for a repeated poll's.
      case COLLECTING ->
          Math.min(repeating ? windows.dueNanos() : Engine.NEVER, poller.answeredNanos());
      case PLANNING -> 0;
      case SENDING -> parity.dueNanos();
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
        } else if (poller.hasAnswers()) {
          answer(nowNanos);
        } else {
          ask(nowNanos);
        }
      }
      case COLLECTING -> {
        if (nowNanos >= poller.answeredNanos()) {
          answer(nowNanos);
        } else {
          closeWindow(nowNanos);
        }
      }
      case PLANNING -> plan(nowNanos);
      case SENDING -> send(nowNanos);
    }
  }

  private void closeWindow(long nowNanos) {
    startAsking();
    long start = windows.close(nowNanos);
    Scope scope = windows.scope(nowNanos);
    windows.releaseBefore(scope, nowNanos);
    poller.handleWindow(nowNanos);
    assessor.handleWindow(start, scope.end(), nowNanos);
    planner.startUnasked(start, windows.overlapStart(), scope, nowNanos);
    unasked = true;
    state = State.PLANNING;
  }

  private void ask(long nowNanos) {
    if (!conditions.polls()) {
      rest(nowNanos);
      return;
    }
    Scope scope = windows.scope(nowNanos);
    windows.releaseBefore(scope, nowNanos);
    if (roundsLeft > 0 && conditions.rounds() > 0) {
      poller.askForLosses(scope, repeating, nowNanos);
    } else {
      roundsLeft = 0;
      repeating = true;
      askIdly(scope, nowNanos);
    }
    state = State.COLLECTING;
  }

  private void askIdly(Scope scope, long nowNanos) {
    if (watch.isOn()) {
      poller.askForFinalLosses(scope, nowNanos);
    } else {
      poller.askForNews(scope, nowNanos);
    }
  }

  private void answer(long nowNanos) {
    Scope scope = windows.scope(nowNanos);
    windows.releaseBefore(scope, nowNanos);
    OpenLosses losses = assessor.assess(poller.takeAnswers(), scope, nowNanos);
    watch.handleRound(losses);
    if (!losses.isEmpty()) {
      planner.startAnswer(losses, nowNanos);
      unasked = false;
      state = State.PLANNING;
    } else {
      // Silence after a thinned poll does not show that nobody lacks anything.
      endEmptyRound(poller.wasThinned() ? 0 : 1, nowNanos);
    }
  }

  private void plan(long nowNanos) {
    if (planner.step(nowNanos)) {
      return;
    }
    watch.handlePlan(parity::covered);
    if (parity.size() > 0) {
      startAsking();
      state = State.SENDING;
    } else if (unasked) {
      ask(nowNanos);
      poller.survey(planner.proposeSurvey(windows.scope(nowNanos), nowNanos), nowNanos);
    } else {
      // Losses that are not worth repairing would be planned for again and again, so asking ends.
      endEmptyRound(roundsLeft, nowNanos);
    }
  }

  private void send(long nowNanos) {
    for (int left = ROWS_PER_STEP; left > 0 && parity.dueNanos() <= nowNanos; left--) {
      if (!parity.canSendNext()) {
        parity.skipNext();
        if (parity.size() == 0) {
          poller.discardAnswers();
          ask(nowNanos);
        }
        continue;
      }
      poller.handleRow(parity.next());
      if (parity.size() > 1) {
        parity.sendNext(nowNanos);
      } else {
        sendLastRow(nowNanos);
      }
    }
  }

  private void sendLastRow(long nowNanos) {
    // A window cannot close in mid-round, so one that is nearly due closes now and joins the next.
    if (conditions.rounds() > 0 && windows.dueNanos() - timing.roundNanos() < nowNanos) {
      parity.sendNext(nowNanos);
      closeWindow(nowNanos);
    } else {
      poller.discardAnswers();
      ask(nowNanos);
      parity.sendNext(nowNanos);
    }
  }

  private void startAsking() {
    roundsLeft = conditions.pollsToReachAll();
    repeating = false;
  }

  /** Ends a round that sent nothing, which counts as so many empty rounds. */
  private void endEmptyRound(int count, long nowNanos) {
    roundsLeft = Math.max(0, roundsLeft - count);
    repeating |= count > 0;
    if (roundsLeft > 0 || poller.isWidening()) {
      ask(nowNanos);
    } else {
      rest(nowNanos);
    }
  }

  private void rest(long nowNanos) {
    long restNanos = watch.isOn() ? poller.finalPollGapNanos() : Timing.IDLE_POLL_NANOS;
    idlePollNanos = conditions.polls() ? nowNanos + restNanos : Engine.NEVER;
    poller.pause();
    state = State.IDLE;
  }
}
