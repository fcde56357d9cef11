package io.mendcast.sender.repair;

import static java.util.Objects.requireNonNull;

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
import io.mendcast.sender.schedule.LossEstimate;
import io.mendcast.sender.schedule.Timing;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.Scope;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The third step of a round: it decides what parity to send, before any report and in answer to
 * each round's losses, and puts that in the {@link ParityQueue}.
 *
 * <p>Every decision minimises one sum: the damage that is expected to remain, in frames over all
 * receivers, plus the price times the packets sent. {@link ProblemBuilder} states the damage, and
 * {@link Allowances} the price. A search runs in slices, between which packets go out.
 */
public final class RepairPlanner {
  private static final Logger LOG = LoggerFactory.getLogger(RepairPlanner.class);

  /** With no round to come, a receiver may fail to decode this share of codewords. */
  static final double LAST_CHANCE_FAILURE = 1e-4;

  /**
   * The search for one plan.
   *
   * @param origin the position of the plan's packet 0
   * @param deadlineNanos when the oldest packet that it is for is past repair
   * @param stopNanos when the best plan so far is sent
   */
  private record Search(Planning planning, long origin, long deadlineNanos, long stopNanos) {}

  private final Supplier<SenderSettings> settings;
  private final PacketLog log;
  private final Timing timing;
  private final Conditions conditions;
  private final Allowances allowances;
  private final ProblemBuilder problems;
  private final ParityQueue queue;
  private final SplittableRandom random;
  private final Codewords codewords;
  private @Nullable Search running;
  private long windowStart;

  /** From this position on, no parity has changed the losses yet. */
  private long unrepairedFrom;

  private boolean saidFellBack;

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
    this.queue = queue;
    this.random = random;
    codewords = new Codewords(log);
  }

  /** Starts to plan the unasked parity of a window that has just closed, if it gets any. */
  public boolean startUnasked(long start, Scope scope, long nowNanos) {
    windowStart = start;
    unrepairedFrom = start;
    codewords.forgetOutside(scope);
    long from = Math.max(windowStart, scope.firstOpen());
    if (from >= scope.end()) {
      return false;
    }
    allowances.handleWindow(from, scope.end());
    Planning planning = unasked(from, scope.end(), nowNanos);
    if (planning != null) {
      running = new Search(planning, from, deadlineNanos(from), nowNanos + timing.planningNanos());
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
    long spareNanos = deadlineNanos - nowNanos - timing.sendingNanos(losses.fewestRows());
    Planning planning = answer(losses, conditions.riskWithin(spareNanos));
    running =
        new Search(
            planning, losses.scope().firstOpen(), deadlineNanos, nowNanos + timing.planningNanos());
    return true;
  }

  /** Plans for one slice of time. Returns false once the plan is in the queue. */
  public boolean step(long nowNanos) {
    Search search = requireNonNull(running);
    if (search.planning.step() && nowNanos < search.stopNanos) {
      return true;
    }
    running = null;
    Plan plan = search.planning.plan();
    if (plan.fellBack() && !saidFellBack) {
      saidFellBack = true;
      LOG.warn("too many losses in a window for a full search; such windows use annealing");
    }
    unrepairedFrom = plan.parity() > 0 ? Long.MAX_VALUE : unrepairedFrom;
    allowances.handlePlan(plan, nowNanos);
    queue.add(codewords.apply(plan, search.origin), search.deadlineNanos, nowNanos);
    return false;
  }

  /** Returns the subsets to survey for a new window: none unless proxies speak for many. */
  public List<SentCodeword> proposeSurvey(Scope window) {
    Scope scope = window.forPlan(window.end());
    if (!settings.get().scheme().selectsSubsets()
        || scope.open() == 0
        || !conditions.expectsRounds()
        || conditions.receiversBehindProxies() < LossEstimate.LARGE_GROUP) {
      return List.of();
    }
    DamageModel damage = problems.costs(scope.firstOpen(), scope.end()).model();
    Allowance allowance = allowances.of(scope.firstOpen(), scope.end());
    int parity = Math.min(allowance.parity(), allowance.likely());
    double loss = conditions.loss().typical().rate();
    return codewords.propose(
        SurveyPrefixes.around(damage, problems.maxSpan(), loss, parity), scope.firstOpen());
  }

  /** {@code risk} is the chance that later rounds do not make up for parity that gets lost. */
  private Planning answer(OpenLosses losses, double risk) {
    Scheme scheme = settings.get().scheme();
    boolean budgetShort =
        conditions.isBudgetShort()
            || allowances.forAnswer(losses, 0).parity() < losses.fewestRows();
    double unmended = ProblemBuilder.unmendedShare(losses.lacking(), risk, budgetShort);
    Allowance allowance = allowances.forAnswer(losses, unmended);
    int[] lost = losses.packets();
    if (scheme.selectsSubsets()
        && !losses.sampled()
        && risk < 1
        && lost.length <= losses.fewestRows()
        && allowance.hasToSpare(lost.length)) {
      // No plan mends more, and none sends less, so there is no need to weigh the packets.
      return Planning.done(Plan.resending(lost));
    }
    List<SentCodeword> live = codewords.keepFor(losses.scope(), problems.tallies(losses).keySet());
    int open = losses.scope().open();
    int from = (int) Math.max(0, Math.min(open, unrepairedFrom - losses.scope().firstOpen()));
    Problem problem = problems.build(losses, live, unmended, (double) from / open);
    if (scheme.selectsSubsets() && losses.sampled() && from < open) {
      problem = UnaskedParity.padded(problem, from, conditions.loss().typical(), random);
    }
    return scheme.start(problem, allowance, random);
  }

  private @Nullable Planning unasked(long from, long to, long nowNanos) {
    Scheme scheme = settings.get().scheme();
    Allowance allowance = allowances.of(from, to);
    int packets = (int) (to - from);
    int maxSpan = problems.maxSpan();
    if (scheme == Scheme.FEC) {
      return Planning.done(UnaskedParity.evenly(packets, maxSpan, allowance.parity()));
    }
    if (!scheme.selectsSubsets() || allowance.parity() == 0) {
      return null;
    }
    if (conditions.expectsRounds()) {
      double risk = conditions.riskWithin(deadlineNanos(from) - nowNanos);
      LossEstimate loss = conditions.loss();
      Plan ahead =
          UnaskedParity.beforeReports(
              packets,
              () -> problems.costs(from, to).model(),
              maxSpan,
              loss.typical(),
              loss.receivers(),
              risk,
              allowance);
      return ahead.parity() > 0 ? Planning.done(ahead) : null;
    }
    Plan whole = UnaskedParity.whole(packets, maxSpan, conditions.badLoss(), LAST_CHANCE_FAILURE);
    if (allowance.hasToSpare(whole.parity())) {
      return Planning.done(whole);
    }
    allowances.handleShortfall(nowNanos);
    DamageModel damage = problems.costs(from, to).model();
    return UnaskedParity.favoured(damage, maxSpan, conditions.badLoss(), allowance, random);
  }

  private long deadlineNanos(long position) {
    return log.get(position).sentNanos() + timing.repairableNanos();
  }
}
