package io.mendcast.sender.repair;

import io.mendcast.selection.Scheme;
import io.mendcast.selection.UnaskedParity;
import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.Plan;
import io.mendcast.selection.model.Planning;
import io.mendcast.sender.budget.Spending;
import io.mendcast.sender.feedback.OpenLosses;
import io.mendcast.sender.stream.Scope;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** The schemes to compare with. They spend all that the limits allow, and ignore the price. */
record BaselineStrategy(Scheme scheme, ProblemBuilder problems, SplittableRandom random)
    implements Strategy {
  @Override
  public Planning beforeReports(Scope window, long nowNanos) {
    int rows = scheme == Scheme.FEC ? problems.allowance(window, nowNanos).parity() : 0;
    return Planning.done(
        rows == 0 ? Plan.EMPTY : UnaskedParity.evenly(window.open(), problems.maxSpan(), rows));
  }

  @Override
  public Planning answer(OpenLosses losses, long nowNanos) {
    Allowance allowance = problems.allowance(losses.scope(), nowNanos);
    if (losses.fewestRows() > allowance.parity()) {
      // This raises the price, by which their windows suit a short budget as those of auto do.
      problems.handlePlan(
          new Plan(List.of(), Collections.nCopies(losses.fewestRows(), Spending.UNWEIGHED), false));
    }
    return scheme.start(problems.build(losses, Map.of(), 0, 0), allowance, random);
  }
}
