package io.mendcast.sender.schedule;

import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.peers.Roster;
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

  /** Polls are repeated until a receiver that is losing packets misses all of them this rarely. */
  private static final double UNHEARD = 1e-3;

  /** Reports get lost too, at a rate that the sender cannot measure. */
  private static final int MIN_POLLS = 4;

  private final Supplier<SenderSettings> settings;
  private final boolean polls;
  private final Timing timing;
  private final Budget budget;
  private final Roster roster;
  private UnaryOperator<List<Cohort>> served = UnaryOperator.identity();
  private LossEstimate loss = LossEstimate.UNKNOWN;
  private boolean assessed;
  private double usualRows;
  private int rows;

  public Conditions(
      Supplier<SenderSettings> settings, Timing timing, Budget budget, Roster roster) {
    this.settings = settings;
    polls = settings.get().feedback();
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
    usualRows += (rows - usualRows) / 4;
    rows = 0;
    assessed = true;
  }

  /** Counts a row of parity, so that windows keep time for as many as they usually get. */
  public void handleRow() {
    rows++;
  }

  /** Returns whether the sender polls at all. */
  public boolean polls() {
    return polls;
  }

  /** Returns whether single receivers may ask for packets again. */
  public boolean topsUp() {
    return settings.get().unicastBudget() > 0;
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

  /** Returns how many rounds a window's first packet gets. */
  public int rounds() {
    return repairsOnRequest() ? timing.rounds(typicalLoss()) : 0;
  }

  /** Returns whether there is time for a round, and somebody to answer it. */
  public boolean expectsRounds() {
    return rounds() > 0 && roster.size() > 0;
  }

  /** Returns the chance that the rounds which fit in a time do not serve a receiver: 1 if none. */
  public double riskWithin(long nanos) {
    return expectsRounds() ? timing.riskWithin(nanos, typicalLoss()) : 1;
  }

  /** Returns how many polls in a row must go unanswered before nobody is taken to lack anything. */
  public int pollsToReachAll() {
    LossModel typical = typicalLoss();
    double missesNext =
        Math.min(0.9, Math.max(typical.rate(), 1 - 1 / Math.max(1, typical.burst())));
    return (int) Math.max(MIN_POLLS, Math.ceil(Math.log(UNHEARD) / Math.log(missesNext)));
  }

  /** Returns whether the round trip leaves fewer rounds than the scheme would use. */
  public boolean hasTooFewRounds() {
    return repairsOnRequest() && timing.roundsThatFit() <= FEW_ROUNDS;
  }

  /** Returns how long a window may run. */
  long windowNanos() {
    Timing.Margin ample = assessed ? Timing.Margin.AMPLE_BUDGET : Timing.Margin.COLD_START;
    // Only the first rows are needed for the oldest packets, so time is kept for half of them.
    return timing.windowNanos(
        rounds(),
        typicalLoss(),
        usualRows / 2,
        budget.isShort() ? Timing.Margin.SHORT_BUDGET : ample);
  }

  private boolean repairsOnRequest() {
    return polls && settings.get().scheme().usesFeedback();
  }

  private LossModel assumedLoss() {
    return LossModel.independent(settings.get().assumedLoss());
  }
}
