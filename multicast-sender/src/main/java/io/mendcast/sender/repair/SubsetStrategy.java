package io.mendcast.sender.repair;

import io.mendcast.selection.Scheme;
import io.mendcast.selection.SurveyPrefixes;
import io.mendcast.selection.UnaskedParity;
import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.Plan;
import io.mendcast.selection.model.Planning;
import io.mendcast.selection.model.Problem;
import io.mendcast.sender.egress.SentCodeword;
import io.mendcast.sender.feedback.OpenLosses;
import io.mendcast.sender.schedule.Conditions;
import io.mendcast.sender.schedule.LossEstimate;
import io.mendcast.sender.stream.Scope;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Buys the rows of parity whose gain beats the price. Before the reports, the gain comes from a
 * model of the loss. After them, it comes from a search for the best subset.
 */
record SubsetStrategy(
    Scheme scheme, ProblemBuilder problems, Conditions conditions, SplittableRandom random)
    implements Strategy {
  /** With this many lacking receivers, nearly every row is lost by one, at the usual 5%. */
  private static final double CROWD = 48;

  /** A plan keeps this many times the loss in hand, to replace what the unluckiest loses of it. */
  private static final double MAKE_UP = 4;

  @Override
  public Planning beforeReports(Scope window, long nowNanos) {
    Allowance allowance = problems.allowance(window, nowNanos);
    int packets = window.open();
    int maxSpan = problems.maxSpan();
    LossEstimate loss = conditions.loss();
    if (conditions.expectsRounds()) {
      double risk = conditions.riskWithin(problems.deadlineNanos(window.firstOpen()) - nowNanos);
      return Planning.done(
          UnaskedParity.beforeReports(
              packets,
              () -> problems.costs(window).model(),
              maxSpan,
              loss.typical(),
              loss.receivers(),
              risk,
              allowance));
    }
    if (conditions.expectsResends()) {
      return Planning.done(
          UnaskedParity.beforeResends(
              packets, maxSpan, loss.groups(), conditions.resendCost(), allowance));
    }
    return UnaskedParity.withoutFeedback(
        packets,
        () -> problems.costs(window).model(),
        maxSpan,
        conditions.badLoss(),
        allowance,
        random);
  }

  @Override
  public Planning answer(OpenLosses losses, long nowNanos) {
    Allowance allowance = problems.allowance(losses.scope(), nowNanos);
    double risk = conditions.riskWithin(problems.spareNanos(losses, nowNanos));
    int[] lost = losses.packets();
    if (!losses.sampled()
        && risk < 1
        && lost.length <= losses.fewestRows()
        && allowance.hasToSpare(lost.length)) {
      // No plan mends more, and none sends less, so there is no need to weigh the packets.
      return Planning.done(Plan.resending(lost));
    }
    // Later rounds make up for lost parity, unless they fail, or a crowd loses more of it than is
    // worth replacing.
    double scarcity =
        1 - Allowance.FLOOR_PRICE / allowance.price().applyAsDouble(losses.fewestRows());
    double unmended = Math.min(1, Math.max(risk, scarcity * (losses.lacking() - 1) / CROWD));
    int repaired = problems.repairedPackets(losses.scope());
    Problem problem = problems.build(losses, losses.tallies(), unmended, repaired);
    if (losses.sampled() && repaired < losses.scope().open()) {
      problem = UnaskedParity.padded(problem, repaired, conditions.loss().typical(), random);
    }
    double makeUp = unmended < 1 ? MAKE_UP * conditions.typicalLoss().rate() : 0;
    return scheme.start(problem, allowance.less(makeUp / (1 + makeUp)), random);
  }

  /** Only proxies add counts up, so there is none unless they speak for many. */
  @Override
  public List<SentCodeword> survey(Scope scope, long nowNanos) {
    if (scope.open() == 0
        || !conditions.expectsRounds()
        || conditions.receiversBehindProxies() < LossEstimate.LARGE_GROUP) {
      return List.of();
    }
    Allowance allowance = problems.allowance(scope, nowNanos);
    int parity = Math.min(allowance.parity(), allowance.likely());
    double loss = conditions.loss().typical().rate();
    return problems.propose(
        SurveyPrefixes.around(problems.costs(scope).model(), problems.maxSpan(), loss, parity),
        scope);
  }
}
