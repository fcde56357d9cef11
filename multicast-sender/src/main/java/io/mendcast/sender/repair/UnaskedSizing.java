package io.mendcast.sender.repair;

import io.mendcast.selection.UnaskedParity;
import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.Plan;
import io.mendcast.sender.schedule.Conditions;
import io.mendcast.sender.schedule.LossEstimate;

/** Sizes the parity that goes out over a whole window before any report. */
final class UnaskedSizing {
  /** With no round to come, a receiver may fail to decode this share of codewords. */
  static final double LAST_CHANCE_FAILURE = 1e-4;

  /** The same with one or two rounds to come, which mend most of what is left. */
  private static final double FEW_ROUNDS_FAILURE = 0.02;

  /**
   * With rounds and budget to spare, unasked parity only spares most receivers a report. It is
   * sized to satisfy everyone this often: more often would waste more parity than it saves reports.
   */
  private static final double ALL_SATISFIED = 0.3;

  private final int maxSpan;
  private final Conditions conditions;

  UnaskedSizing(int maxSpan, Conditions conditions) {
    this.maxSpan = maxSpan;
    this.conditions = conditions;
  }

  /** Returns what a window needs if no round will follow, whatever that costs. */
  Plan withoutRounds(int packets) {
    return UnaskedParity.whole(packets, maxSpan, conditions.badLoss(), LAST_CHANCE_FAILURE);
  }

  /** Returns what is worth sending ahead of the rounds, which may be nothing. */
  Plan beforeRounds(int packets, Allowance allowance) {
    LossEstimate loss = conditions.loss();
    boolean fewRounds = conditions.rounds() <= Conditions.FEW_ROUNDS;
    if (loss.receivers() < 2 && !fewRounds) {
      return Plan.EMPTY;
    }
    double failure = 1 - Math.pow(ALL_SATISFIED, 1.0 / Math.max(1, loss.receivers()));
    failure = fewRounds ? Math.min(failure, FEW_ROUNDS_FAILURE) : failure;
    Plan forAll = UnaskedParity.whole(packets, maxSpan, loss.typical(), failure);
    if (allowance.hasToSpare(2 * forAll.parity())) {
      return forAll;
    }
    if (!conditions.coversWindows()) {
      return Plan.EMPTY;
    }
    Plan forMost =
        UnaskedParity.whole(packets, maxSpan, loss.typical(), Conditions.LARGE_GROUP_LEFT);
    return forMost.parity() <= allowance.parity() ? forMost : Plan.EMPTY;
  }
}
