package io.mendcast.sender.repair;

import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.Summary.Entry;
import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.Codeword;
import io.mendcast.selection.model.Losses;
import io.mendcast.selection.model.Plan;
import io.mendcast.selection.model.Problem;
import io.mendcast.sender.budget.Spending;
import io.mendcast.sender.damage.DamageRecord;
import io.mendcast.sender.damage.LossCosts;
import io.mendcast.sender.egress.ParityRow;
import io.mendcast.sender.egress.SentCodeword;
import io.mendcast.sender.feedback.OpenLosses;
import io.mendcast.sender.schedule.Conditions;
import io.mendcast.sender.schedule.Timing;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.DatagramSizes;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.Scope;
import io.mendcast.sender.stream.SentFrames;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Translates between the sender and the searches. It states who lacks what, what that costs and
 * what may be spent, and turns a plan into rows.
 */
public final class ProblemBuilder {
  /** However little a receiver measures, it is taken to lose this share of the parity. */
  private static final double MIN_PARITY_LOSS = 0.01;

  /**
   * A plan fits its sample's chance losses, so it does this much less for those whom the sample
   * stands for. Values up to 0.8 give the same picture.
   */
  private static final double SAMPLE_LUCK = 0.5;

  /**
   * A loss that waits for the next window adds about so many rows to it, divided by the receivers.
   */
  private static final double WAITING_ROWS = 1.6;

  private final Supplier<SenderSettings> settings;
  private final DatagramSizes sizes;
  private final PacketLog log;
  private final SentFrames frames;
  private final Conditions conditions;
  private final DamageRecord damage;
  private final Timing timing;
  private final Spending spending;
  private final Codewords codewords;
  private long windowStart;

  /** From this position on, losses may wait for the next window. */
  private long waitFrom = Long.MAX_VALUE;

  /** From this position on, no parity has changed the losses yet. */
  private long unrepairedFrom;

  public ProblemBuilder(
      Supplier<SenderSettings> settings,
      DatagramSizes sizes,
      PacketLog log,
      SentFrames frames,
      Conditions conditions,
      DamageRecord damage,
      Timing timing,
      Spending spending) {
    this.settings = settings;
    this.sizes = sizes;
    this.log = log;
    this.frames = frames;
    this.conditions = conditions;
    this.damage = damage;
    this.timing = timing;
    this.spending = spending;
    codewords = new Codewords(log, settings.get().splitLanes());
  }

  /** Takes a window that has just closed, and the scope of the rounds that follow. */
  void handleWindow(long start, long overlapStart, Scope scope) {
    windowStart = start;
    waitFrom = overlapStart;
    unrepairedFrom = start;
    codewords.forgetOutside(scope);
  }

  void handlePlan(Plan plan) {
    spending.handlePlan(plan);
  }

  /** Returns the rows of a plan for a scope. */
  List<ParityRow> rows(Plan plan, Scope scope) {
    unrepairedFrom = Long.MAX_VALUE;
    return codewords.apply(plan, scope.firstOpen());
  }

  /** Makes codewords with no rows of some subsets of a scope, for a survey. */
  List<SentCodeword> propose(List<int[]> subsets, Scope scope) {
    return codewords.propose(subsets, scope.firstOpen());
  }

  /** Returns what may be spent on parity over the open packets. */
  Allowance allowance(Scope scope, long nowNanos) {
    int longest = 0;
    for (long position = scope.firstOpen(); position < scope.end(); position++) {
      longest = Math.max(longest, log.symbol(position).payload().length);
    }
    return spending.forParity(sizes.parityBytes(longest, scope.open()), nowNanos);
  }

  /** Returns when a packet is past repair. */
  long deadlineNanos(long position) {
    return log.get(Math.max(position, log.start())).sentNanos() + timing.repairableNanos();
  }

  /** Returns the loss that sets a round's pace. What earlier windows left unbought does not. */
  long oldestLoss(OpenLosses losses) {
    return losses.oldestLoss(windowStart);
  }

  /** Returns the time that a round's answer leaves for further rounds. */
  long spareNanos(OpenLosses losses, long nowNanos) {
    return deadlineNanos(oldestLoss(losses)) - nowNanos - timing.sendingNanos(losses.fewestRows());
  }

  /** Returns how many of the open packets, from the first, may have had parity already. */
  int repairedPackets(Scope scope) {
    return (int) Math.max(0, Math.min(scope.open(), unrepairedFrom - scope.firstOpen()));
  }

  /** Returns how many consecutive packets a new subset may reach over. */
  int maxSpan() {
    return sizes.maxSpan();
  }

  /** Returns what the loss of each open packet would cost. */
  LossCosts costs(Scope scope) {
    return new LossCosts(
        log,
        scope.firstOpen(),
        scope.end(),
        frames,
        settings.get().weights(),
        conditions.typicalLoss(),
        new LossCosts.Waiting(
            waitFrom, WAITING_ROWS * spending.price() / (1 + conditions.loss().receivers())));
  }

  /**
   * Returns the problem of one round.
   *
   * @param tallies the proxies' counts by codeword id
   * @param unmended the share of lost parity that later rounds will not make up for
   * @param unpadded for how many of the open packets a sample is all that is known
   */
  Problem build(OpenLosses losses, Map<Integer, int[]> tallies, double unmended, int unpadded) {
    Scope scope = losses.scope();
    List<SentCodeword> live = codewords.keepFor(scope, tallies.keySet());
    LossCosts costs = costs(scope);
    SenderSettings now = settings.get();
    List<Losses> receivers = new ArrayList<>();
    for (OpenLosses.Receiver receiver : losses.receivers()) {
      Entry entry = receiver.entry();
      Reception reception = entry.reception();
      int[] deficits = new int[live.size()];
      Arrays.setAll(deficits, i -> live.get(i).deficit(entry.lack(), receiver.reportFirst()));
      double loss =
          reception.measured() ? Math.max(MIN_PARITY_LOSS, reception.loss()) : now.assumedLoss();
      double weight = conditions.loss().weight(reception, now.objective(), now.repairBudget());
      receivers.add(
          new Losses(
              receiver.lost(),
              costs.damagedBy(damage.confirmedLosses(entry.receiver())),
              deficits,
              unmended * loss,
              servedAlike(receiver.standsFor(), (double) unpadded / scope.open()) * weight));
    }
    List<Codeword> extendable =
        live.stream()
            .map(each -> each.describe(scope, sizes, tallies.getOrDefault(each.id(), new int[0])))
            .toList();
    return new Problem(costs.model(), receivers, extendable, sizes.maxSpan(), losses.sampled());
  }

  /** Returns how many a plan serves, if it serves one receiver that stands for so many. */
  static double servedAlike(double standsFor, double unpadded) {
    return 1 + (standsFor - 1) * (1 - unpadded * SAMPLE_LUCK);
  }
}
