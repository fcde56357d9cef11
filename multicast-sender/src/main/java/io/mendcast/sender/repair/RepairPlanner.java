package io.mendcast.sender.repair;

import io.mendcast.selection.Scheme;
import io.mendcast.selection.SurveyPrefixes;
import io.mendcast.selection.UnaskedParity;
import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.DamageModel;
import io.mendcast.selection.model.Plan;
import io.mendcast.selection.model.Planning;
import io.mendcast.selection.model.Problem;
import io.mendcast.sender.egress.ParityQueue;
import io.mendcast.sender.egress.SentCodeword;
import io.mendcast.sender.feedback.OpenLosses;
import io.mendcast.sender.schedule.Conditions;
import io.mendcast.sender.schedule.Timing;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.Scope;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The third step of a round: it decides what parity to send, before any report and in answer to
 * each round's losses, and puts that in the {@link ParityQueue}.
 */
public final class RepairPlanner {
  /** About this many loss patterns no longer fit a summary. */
  private static final int SURVEYED_GROUP = 32;

  private final Supplier<SenderSettings> settings;
  private final PacketLog log;
  private final Timing timing;
  private final Conditions conditions;
  private final Allowances allowances;
  private final ProblemBuilder problems;
  private final SplittableRandom random;
  private final Codewords codewords;
  private final UnaskedSizing unaskedSizing;
  private final SearchRunner runner;
  private long windowStart;

  public RepairPlanner(
      Supplier<SenderSettings> settings,
      PacketLog log,
      Timing timing,
      Conditions conditions,
      Allowances allowances,
      ProblemBuilder problems,
      ParityQueue queue,
      SplittableRandom random) {
    this.settings = settings;
    this.log = log;
    this.timing = timing;
    this.conditions = conditions;
    this.allowances = allowances;
    this.problems = problems;
    this.random = random;
    codewords = new Codewords(log);
    unaskedSizing = new UnaskedSizing(problems.maxSpan(), conditions);
    runner = new SearchRunner(timing, allowances, codewords, queue);
  }

  /** Starts to plan the unasked parity of a window that has just closed, if it gets any. */
  public boolean startUnasked(long start, Scope scope, long nowNanos) {
    windowStart = start;
    runner.handleWindow();
    codewords.forgetOutside(scope);
    long from = Math.max(windowStart, scope.firstOpen());
    if (from >= scope.end()) {
      return false;
    }
    allowances.handleWindow(from, scope.end());
    Planning planning = unasked(from, scope.end(), nowNanos);
    if (planning != null) {
      runner.start(
          new Search(planning, from, deadlineNanos(from), !conditions.expectsRounds()), nowNanos);
    }
    return planning != null;
  }

  /** Starts to plan the answer to a round's losses, if there are any. */
  public boolean startAnswer(OpenLosses losses, long nowNanos) {
    if (losses.isEmpty()) {
      return false;
    }
    // Losses that earlier windows left for want of budget do not hurry this one.
    long deadlineNanos =
        deadlineNanos(losses.oldestLoss(conditions.isBudgetShort() ? windowStart : 0));
    boolean lastChance = deadlineNanos - nowNanos < 2 * timing.roundNanos();
    Planning planning = answer(losses, lastChance);
    runner.start(
        new Search(planning, losses.scope().firstOpen(), deadlineNanos, lastChance), nowNanos);
    return true;
  }

  /** Plans for one slice of time. Returns false once the plan is in the queue. */
  public boolean step(long nowNanos) {
    return runner.step(nowNanos);
  }

  /** Returns the subsets to survey for a new window: none unless proxies speak for many. */
  public List<SentCodeword> proposeSurvey(Scope window) {
    Scope scope = window.forPlan(window.end());
    if (!settings.get().scheme().selectsSubsets()
        || scope.open() == 0
        || !conditions.expectsRounds()
        || conditions.receiversBehindProxies() < SURVEYED_GROUP) {
      return List.of();
    }
    DamageModel damage = problems.costs(scope.firstOpen(), scope.end()).model();
    Allowance allowance = allowances.of(scope.firstOpen(), scope.end());
    int parity = Math.min(allowance.parity(), allowance.likely());
    double loss = conditions.loss().typical().rate();
    return codewords.propose(
        SurveyPrefixes.around(damage, problems.maxSpan(), loss, parity), scope.firstOpen());
  }

  private Planning answer(OpenLosses losses, boolean lastChance) {
    SenderSettings now = settings.get();
    Scope scope = losses.scope();
    Allowance allowance = allowances.forAnswer(losses, runner.isWindowRepaired(), lastChance);
    Plan resends = FastStreamResends.ofAll(losses, now, conditions.isBudgetShort(), allowance);
    if (resends != null) {
      return Planning.done(resends);
    }
    if (FastStreamResends.areChosenGreedily(losses, now, conditions.loss().receivers())) {
      Allowance all = allowances.of(scope.firstOpen(), scope.end());
      return Scheme.RADIO.start(problem(losses, lastChance), all, random);
    }
    if (now.scheme().selectsSubsets() && losses.isSmallSample()) {
      return answerSmallSample(losses, allowance, lastChance);
    }
    return now.scheme().start(problem(losses, lastChance), allowance, random);
  }

  /** A plan that is fitted to a few receivers of many would serve the others badly. */
  private Planning answerSmallSample(OpenLosses losses, Allowance allowance, boolean lastChance) {
    Scope scope = losses.scope();
    // The loss model can fill the sample up only where no parity has changed the losses yet.
    boolean unrepaired =
        !runner.isWindowRepaired() && 2 * (scope.end() - windowStart) > scope.open();
    if (!unrepaired && !conditions.coversWindows() && !allowance.hasToSpare(1)) {
      return Planning.done(Plan.EMPTY);
    }
    Problem problem = problem(losses, lastChance);
    if (unrepaired) {
      int from = (int) Math.max(0, windowStart - scope.firstOpen());
      problem = UnaskedParity.padded(problem, from, conditions.loss().typical(), random);
    }
    return settings.get().scheme().start(problem, allowance, random);
  }

  private Problem problem(OpenLosses losses, boolean lastChance) {
    List<SentCodeword> live = codewords.keepFor(losses.scope(), problems.tallies(losses).keySet());
    return problems.build(losses, live, lastChance);
  }

  private @Nullable Planning unasked(long from, long to, long nowNanos) {
    Scheme scheme = settings.get().scheme();
    Allowance allowance = allowances.of(from, to);
    int packets = (int) (to - from);
    if (scheme == Scheme.FEC) {
      return Planning.done(UnaskedParity.evenly(packets, problems.maxSpan(), allowance.parity()));
    }
    if (!scheme.selectsSubsets() || allowance.parity() == 0) {
      return null;
    }
    if (conditions.expectsRounds()) {
      Plan plan = unaskedSizing.beforeRounds(packets, allowance);
      return plan.parity() > 0 ? Planning.done(plan) : null;
    }
    Plan whole = unaskedSizing.withoutRounds(packets);
    if (allowance.hasToSpare(whole.parity())) {
      return Planning.done(whole);
    }
    allowances.handleShortfall(nowNanos);
    DamageModel damage = problems.costs(from, to).model();
    return UnaskedParity.favoured(
        damage, problems.maxSpan(), conditions.badLoss(), allowance, random);
  }

  private long deadlineNanos(long position) {
    return log.get(position).sentNanos() + timing.repairableNanos();
  }
}
