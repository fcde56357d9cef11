package io.mendcast.sender.schedule;

import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.selection.model.Allowance;
import io.mendcast.sender.budget.Spending;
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

  /** At a high price on a full wire, windows overlap by this much. More gains nothing further. */
  private static final double OVERLAP = 0.6;

  /** The first window keeps this share of the latency free, since the JVMs are still slow. */
  private static final double COLD_START = 0.15;

  private final Supplier<SenderSettings> settings;
  private final boolean polls;
  private final Timing timing;
  private final Spending spending;
  private final Roster roster;
  private UnaryOperator<List<Cohort>> served = UnaryOperator.identity();
  private LossEstimate loss = LossEstimate.UNKNOWN;
  private boolean assessed;
  private double usualRows;
  private int rows;
  private long resendLeadNanos;
  private double resendCost = 1;

  public Conditions(
      Supplier<SenderSettings> settings, Timing timing, Spending spending, Roster roster) {
    this.settings = settings;
    polls = settings.get().feedback();
    this.timing = timing;
    this.spending = spending;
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
    return resendLeadNanos > 0;
  }

  /**
   * Takes the terms of top-ups.
   *
   * @param leadNanos how long before its time a packet is asked for; 0 if none are offered
   * @param cost of one, in rows of parity
   */
  public void setTopUps(long leadNanos, double cost) {
    resendLeadNanos = leadNanos;
    resendCost = cost;
  }

  public double resendCost() {
    return resendCost;
  }

  /** Returns whether top-ups will mend what parity leaves. */
  public boolean expectsResends() {
    return topsUp() && loss.receivers() > 0 && timing.resendsFit();
  }

  public long latencyNanos() {
    return timing.latencyNanos();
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

  /**
   * Returns the lowest price over the present one: 1 while repair is cheap, and near 0 when it is
   * dear. Safety margins shorten codewords, which wastes parity, so they shrink by this.
   */
  public double caution() {
    return Allowance.FLOOR_PRICE / spending.price();
  }

  /** Returns how many rounds a window's first packet gets. */
  public int rounds() {
    return repairsOnRequest() && !resendsAreCheaper() ? timing.rounds(typicalLoss(), caution()) : 0;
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
    return repairsOnRequest() && !resendsAreCheaper() && timing.roundsThatFit() <= FEW_ROUNDS;
  }

  /**
   * Returns for how long before its end a window overlaps the next one. The losses of that part can
   * wait, and ride along on rows that are sent anyway. This saves parity and takes more reports, so
   * it suits a small group on a full wire, which the reports do not pass.
   */
  public long overlapNanos() {
    boolean suits =
        spending.isLinkFull()
            && expectsRounds()
            && loss.receivers() > 1
            && loss.receivers() <= Poll.MAX_EXPECTED
            && settings.get().scheme().selectsSubsets();
    return suits ? (long) (OVERLAP * (1 - caution()) * (double) windowNanos()) : 0;
  }

  /** Returns how long a window may run. */
  long windowNanos() {
    // Only the first rows are needed for the oldest packets, so time is kept for half of them.
    long nanos = timing.windowNanos(rounds(), typicalLoss(), usualRows / 2, caution());
    if (resendsAreCheaper()) {
      // Parity must have arrived before receivers ask for what it would restore.
      nanos = timing.repairableNanos() - resendLeadNanos;
    }
    long latencyNanos = timing.latencyNanos();
    return Math.max(
        latencyNanos / 8,
        assessed ? nanos : nanos - (long) (caution() * COLD_START * (double) latencyNanos));
  }

  /** A round under an access point's hold would take longer than top-ups, and save little. */
  private boolean resendsAreCheaper() {
    return topsUp()
        && timing.resendsFit()
        && resendCost < 1
        && settings.get().scheme().selectsSubsets();
  }

  private boolean repairsOnRequest() {
    return polls && settings.get().scheme().usesFeedback();
  }

  private LossModel assumedLoss() {
    return new LossModel(settings.get().assumedLoss(), settings.get().assumedBurst());
  }
}
