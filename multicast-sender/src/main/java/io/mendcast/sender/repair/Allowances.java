package io.mendcast.sender.repair;

import io.mendcast.protocol.message.Lack;
import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.Plan;
import io.mendcast.sender.budget.Budget;
import io.mendcast.sender.budget.PacedLink;
import io.mendcast.sender.budget.ParityPrice;
import io.mendcast.sender.feedback.OpenLosses;
import io.mendcast.sender.schedule.Conditions;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.DatagramSizes;
import io.mendcast.sender.stream.PacketLog;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;

/** Works out what a plan may spend, from the savings and from what parity has lately been worth. */
public final class Allowances {
  /**
   * Making up for lost parity takes about this many times the loss, for the unluckiest receiver.
   */
  private static final double MAKE_UP = 4;

  private final Supplier<SenderSettings> settings;
  private final DatagramSizes sizes;
  private final PacketLog log;
  private final Budget budget;
  private final PacedLink link;
  private final ParityPrice price;
  private final Conditions conditions;

  /** What the last window earned, in parity packets. */
  private double windowIncome;

  private boolean ended;

  public Allowances(
      Supplier<SenderSettings> settings,
      DatagramSizes sizes,
      PacketLog log,
      Budget budget,
      PacedLink link,
      Conditions conditions) {
    this.settings = settings;
    this.sizes = sizes;
    this.log = log;
    this.budget = budget;
    this.link = link;
    this.conditions = conditions;
    price = new ParityPrice(settings.get().latencyNanos());
  }

  /** Takes the open packets of a window that has just closed. */
  void handleWindow(long from, long to) {
    int bytes = parityBytes(from, to);
    windowIncome = Math.min(budget.windowIncomeBytes() / bytes, link.windowIncome(bytes));
    price.openWindow(log.get(from).sentNanos(), windowIncome);
  }

  /** Learns from a plan what parity is worth. A plan that buys none shows a short budget. */
  void handlePlan(Plan plan, long nowNanos) {
    price.record(plan);
    if (plan.parity() == 0) {
      handleShortfall(nowNanos);
    }
  }

  /** Notes that the budget did not pay for repair that was wanted. */
  void handleShortfall(long nowNanos) {
    budget.noteShortfall(nowNanos);
  }

  /** Notes that the stream has ended, so there is nothing left to save for. */
  public void handleEnd() {
    ended = true;
  }

  /** Returns all that may be spent on the packets from one position up to another. */
  Allowance of(long from, long to) {
    int bytes = parityBytes(from, to);
    int parity = (int) Math.min(Math.min(budget.bytes() / bytes, link.room(bytes)), Lack.MAX_SPAN);
    if (ended) {
      return Allowance.of(parity);
    }
    double share =
        Math.min(settings.get().repairBudget() * (double) (to - from), link.windowIncome(bytes));
    IntToDoubleFunction prices = prices(bytes);
    boolean plenty = prices.applyAsDouble(0) <= Allowance.FLOOR_PRICE;
    // A window earns less than nothing if the stream alone was too much for the link.
    int likely = plenty ? parity : (int) Math.ceil(Math.max(0, Math.max(windowIncome, share)));
    return new Allowance(parity, likely, prices);
  }

  /**
   * Returns what the answer to one round may spend. It keeps some back, for the lost parity that
   * later rounds are to make up for.
   */
  Allowance forAnswer(OpenLosses losses, double unmended) {
    Allowance allowance = of(losses.scope().firstOpen(), losses.scope().end());
    if (!settings.get().scheme().selectsSubsets()) {
      return allowance;
    }
    double makeUp = MAKE_UP * conditions.typicalLoss().rate() * (unmended < 1 ? 1 : 0);
    return allowance.less(makeUp / (1 + makeUp));
  }

  /** Returns the damage, in frames over all receivers, that so many more bytes would remove. */
  double worth(double bytes) {
    int packetBytes = sizes.parityBytes(sizes.payloadBytes(), 0);
    return prices(packetBytes).applyAsDouble(0) * bytes / packetBytes;
  }

  /** Returns the price of parity packet number n from now, if each has so many bytes. */
  private IntToDoubleFunction prices(int bytes) {
    double savings = budget.bytes() / bytes;
    double linkSpare = link.windowIncome(bytes) - link.waiting(bytes);
    return n -> price.at(savings - n - 0.5, linkSpare - n - 0.5);
  }

  private int parityBytes(long from, long to) {
    int longest = 0;
    for (long position = from; position < to; position++) {
      longest = Math.max(longest, log.symbol(position).payload().length);
    }
    return sizes.parityBytes(longest, (int) (to - from));
  }
}
