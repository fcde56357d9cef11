package io.mendcast.sender.schedule;

import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.selection.UnaskedParity;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.budget.Budget;
import io.mendcast.sender.settings.SenderSettings;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * What repair has to work with: the audience's loss, the budget, and the rounds that time allows.
 * The loss is assessed once for each window. Polling and planning only read from here.
 */
public final class Conditions {
  /**
   * With this many rounds or fewer, later rounds cannot be relied on to mend what the first leaves.
   */
  public static final int FEW_ROUNDS = 2;

  /** Unasked parity leaves this share of a large group lacking, few enough to hear them all. */
  public static final double LARGE_GROUP_LEFT = 0.1;

  /** That parity may take this much of the budget. The rest is for those who still lack packets. */
  private static final double LARGE_GROUP_BUDGET = 0.9;

  private final Supplier<SenderSettings> settings;
  private final boolean polls;
  private final int maxSpan;
  private final Timing timing;
  private final Budget budget;
  private final Roster roster;
  private UnaryOperator<List<Cohort>> served = UnaryOperator.identity();
  private LossEstimate loss = LossEstimate.UNKNOWN;
  private boolean coversWindows;
  private boolean assessed;

  public Conditions(
      Supplier<SenderSettings> settings, int maxSpan, Timing timing, Budget budget, Roster roster) {
    this.settings = settings;
    polls = settings.get().feedback();
    this.maxSpan = maxSpan;
    this.timing = timing;
    this.budget = budget;
    this.roster = roster;
  }

  /** Takes what picks, from the whole audience, the receivers that the group's parity is for. */
  public void sizeParityFor(UnaryOperator<List<Cohort>> picker) {
    served = picker;
  }

  /** Brings the loss up to date, when a window closes. */
  public void assess(long nowNanos) {
    roster.forgetSilent(nowNanos);
    loss = LossEstimate.of(served.apply(roster.cohorts()));
    assessed = true;
    coversWindows = settings.get().scheme().selectsSubsets() && affordsWholeWindows();
  }

  /** Returns whether the sender polls at all. */
  public boolean polls() {
    return polls;
  }

  public LossEstimate loss() {
    return loss;
  }

  /** Returns the typical loss, or the assumed one while nobody has measured any. */
  public LossModel typicalLoss() {
    return loss.receivers() > 0 ? loss.typical() : assumedLoss();
  }

  /** Returns the worst loss that is worth serving, or the assumed one. */
  public LossModel badLoss() {
    return loss.receivers() > 0 ? loss.bad() : assumedLoss();
  }

  /** Returns about how many receivers report through proxies. */
  public int receiversBehindProxies() {
    return loss.receivers() - roster.receivers().size();
  }

  /** Returns whether some repair was lately left undone. */
  public boolean isBudgetShort() {
    return budget.isShort();
  }

  /** Returns whether the group is large, and the budget covers whole windows for most of it. */
  public boolean coversWindows() {
    return coversWindows;
  }

  /** Returns whether plans leave packets out, and so gain from seeing a GOP from its start. */
  boolean favoursGops() {
    return budget.isShort() && !coversWindows;
  }

  /** Returns how many rounds a window's first packet gets. */
  public int rounds() {
    return repairsOnRequest() ? timing.rounds(loss.typical().rate()) : 0;
  }

  /** Returns whether there is time for a round, and somebody to answer it. */
  public boolean expectsRounds() {
    return rounds() > 0 && roster.size() > 0;
  }

  /** Returns whether the round trip leaves fewer rounds than the scheme would use. */
  public boolean hasTooFewRounds() {
    return repairsOnRequest() && rounds() <= FEW_ROUNDS;
  }

  /** Returns how long a window may run. */
  long windowNanos() {
    Timing.Margin ample = assessed ? Timing.Margin.AMPLE_BUDGET : Timing.Margin.COLD_START;
    return timing.windowNanos(
        rounds(), loss.typical().rate(), budget.isShort() ? Timing.Margin.SHORT_BUDGET : ample);
  }

  private boolean repairsOnRequest() {
    return polls && settings.get().scheme().usesFeedback();
  }

  private LossModel assumedLoss() {
    return LossModel.independent(settings.get().assumedLoss());
  }

  private boolean affordsWholeWindows() {
    if (loss.receivers() < LossEstimate.LARGE_GROUP) {
      return false;
    }
    int packets =
        (int)
            Math.min(Windows.MAX_PACKETS, 1 + windowNanos() / Math.max(1, timing.intervalNanos()));
    return UnaskedParity.whole(packets, maxSpan, loss.typical(), LARGE_GROUP_LEFT).parity()
        <= LARGE_GROUP_BUDGET * settings.get().repairBudget() * packets;
  }
}
