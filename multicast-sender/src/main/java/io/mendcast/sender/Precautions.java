package io.mendcast.sender;

import io.mendcast.selection.UnaskedParity;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.Plan;

/** Sizes the parity that goes out over a whole window before any report. */
final class Precautions {
  /** With no round to come, a receiver may fail to decode about one codeword in this many. */
  private static final double LAST_CHANCE_FAILURE = 1e-4;

  /** With one or two rounds to come, which mend most of what is left. */
  private static final double FEW_ROUNDS_FAILURE = 0.02;

  /**
   * With rounds and budget to spare, unasked parity only spares most receivers a report. It is
   * sized to satisfy everyone this often: more often would waste more parity than it saves reports.
   */
  private static final double ALL_SATISFIED = 0.3;

  /** A large group is thinned to this share, so that the sender can hear all who are left. */
  private static final double CROWD_LEFT = 0.1;

  /** That may take this much of the budget, and leaves the rest for those who are left. */
  private static final double CROWD_BUDGET = 0.9;

  private final int maxSpan;
  private final Timing timing;

  Precautions(int maxSpan, Timing timing) {
    this.maxSpan = maxSpan;
    this.timing = timing;
  }

  /** Returns what a window needs if no round will follow, whatever that costs. */
  Plan withoutRounds(int packets, LossModel loss) {
    return UnaskedParity.whole(packets, maxSpan, loss, LAST_CHANCE_FAILURE);
  }

  /** Returns what is worth sending ahead of the rounds, which may be nothing. */
  Plan beforeRounds(int packets, Climate climate, Allowance allowance, double budget) {
    if (climate.receivers() < 2 && timing.rounds() > 2) {
      return Plan.EMPTY;
    }
    double failure = 1 - Math.pow(ALL_SATISFIED, 1.0 / Math.max(1, climate.receivers()));
    failure = timing.rounds() > 2 ? failure : Math.min(failure, FEW_ROUNDS_FAILURE);
    Plan forAll = UnaskedParity.whole(packets, maxSpan, climate.typical(), failure);
    if (allowance.hasToSpare(2 * forAll.parity())) {
      return forAll;
    }
    if (!coversCrowd(climate, budget)) {
      return Plan.EMPTY;
    }
    Plan forMost = UnaskedParity.whole(packets, maxSpan, climate.typical(), CROWD_LEFT);
    return forMost.parity() <= allowance.parity() ? forMost : Plan.EMPTY;
  }

  /** Returns whether the group is large, and the budget covers whole windows for most of it. */
  boolean coversCrowd(Climate climate, double budget) {
    if (climate.receivers() < Climate.LARGE_GROUP) {
      return false;
    }
    int packets =
        (int)
            Math.min(
                Windows.MAX_PACKETS,
                1 + timing.windowNanos() / Math.max(1, timing.intervalNanos()));
    return UnaskedParity.whole(packets, maxSpan, climate.typical(), CROWD_LEFT).parity()
        <= CROWD_BUDGET * budget * packets;
  }
}
