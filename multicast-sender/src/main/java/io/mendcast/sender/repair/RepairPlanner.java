package io.mendcast.sender.repair;

import static java.util.Objects.requireNonNull;

import io.mendcast.selection.Scheme;
import io.mendcast.selection.model.Plan;
import io.mendcast.selection.model.Planning;
import io.mendcast.sender.egress.ParityQueue;
import io.mendcast.sender.egress.SentCodeword;
import io.mendcast.sender.feedback.OpenLosses;
import io.mendcast.sender.schedule.Conditions;
import io.mendcast.sender.schedule.Timing;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.Scope;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The third step of a round: it has the scheme's {@link Strategy} choose parity, and puts that in
 * the {@link ParityQueue}. A search runs in slices, between which packets go out.
 */
public final class RepairPlanner {
  private static final Logger LOG = LoggerFactory.getLogger(RepairPlanner.class);

  /**
   * The search for one plan.
   *
   * @param oldest the position of the packet that has the least time left
   * @param stopNanos when the best plan so far is sent
   */
  private record Search(Planning planning, Scope scope, long oldest, long stopNanos) {}

  private final Supplier<SenderSettings> settings;
  private final Timing timing;
  private final Conditions conditions;
  private final ProblemBuilder problems;
  private final ParityQueue queue;
  private final SplittableRandom random;
  private @Nullable Search running;
  private boolean saidFellBack;

  public RepairPlanner(
      Supplier<SenderSettings> settings,
      Timing timing,
      Conditions conditions,
      ProblemBuilder problems,
      ParityQueue queue,
      SplittableRandom random) {
    this.settings = settings;
    this.timing = timing;
    this.conditions = conditions;
    this.problems = problems;
    this.queue = queue;
    this.random = random;
  }

  /** Starts to plan the unasked parity of a window that has just closed. */
  public void startUnasked(long start, long overlapStart, Scope scope, long nowNanos) {
    problems.handleWindow(start, overlapStart, scope);
    Scope window = new Scope(scope.first(), Math.max(start, scope.firstOpen()), scope.end());
    Planning planning =
        window.open() > 0 ? strategy().beforeReports(window, nowNanos) : Planning.done(Plan.EMPTY);
    running = new Search(planning, window, window.firstOpen(), nowNanos + timing.planningNanos());
  }

  /** Starts to plan the answer to a round's losses. */
  public void startAnswer(OpenLosses losses, long nowNanos) {
    Planning planning = strategy().answer(losses, nowNanos);
    running =
        new Search(
            planning,
            losses.scope(),
            problems.oldestLoss(losses),
            nowNanos + timing.planningNanos());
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
    problems.handlePlan(plan);
    if (plan.parity() > 0) {
      queue.add(problems.rows(plan, search.scope), problems.deadlineNanos(search.oldest), nowNanos);
    }
    return false;
  }

  /** Returns the subsets to survey for a new window. */
  public List<SentCodeword> proposeSurvey(Scope window, long nowNanos) {
    return strategy().survey(window.forPlan(window.end()), nowNanos);
  }

  private Strategy strategy() {
    Scheme scheme = settings.get().scheme();
    return scheme.selectsSubsets()
        ? new SubsetStrategy(scheme, problems, conditions, random)
        : new BaselineStrategy(scheme, problems, random);
  }
}
