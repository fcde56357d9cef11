package io.mendcast.sender.repair;

import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.Summary.Entry;
import io.mendcast.selection.model.Codeword;
import io.mendcast.selection.model.Losses;
import io.mendcast.selection.model.Problem;
import io.mendcast.sender.damage.DamageRecord;
import io.mendcast.sender.damage.LossCosts;
import io.mendcast.sender.egress.SentCodeword;
import io.mendcast.sender.feedback.OpenLosses;
import io.mendcast.sender.schedule.Conditions;
import io.mendcast.sender.schedule.LossEstimate;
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

/** States a round's open losses as the searches take them: who lacks what, and what that costs. */
public final class ProblemBuilder {
  /** However little a receiver measures, it is taken to lose this share of the parity. */
  private static final double MIN_PARITY_LOSS = 0.01;

  private final Supplier<SenderSettings> settings;
  private final DatagramSizes sizes;
  private final PacketLog log;
  private final SentFrames frames;
  private final Conditions conditions;
  private final DamageRecord damage;

  public ProblemBuilder(
      Supplier<SenderSettings> settings,
      DatagramSizes sizes,
      PacketLog log,
      SentFrames frames,
      Conditions conditions,
      DamageRecord damage) {
    this.settings = settings;
    this.sizes = sizes;
    this.log = log;
    this.frames = frames;
    this.conditions = conditions;
    this.damage = damage;
  }

  /** Returns how many consecutive packets a new subset may reach over. */
  int maxSpan() {
    return sizes.maxSpan();
  }

  /** Returns what the loss of each packet from one position up to another would cost. */
  LossCosts costs(long from, long to) {
    return new LossCosts(log, from, to, frames, settings.get().weights(), conditions.typicalLoss());
  }

  /**
   * Returns the problem of one round.
   *
   * @param live the codewords that its plan may extend
   * @param lastChance whether no later round will make up for lost parity
   */
  Problem build(OpenLosses losses, List<SentCodeword> live, boolean lastChance) {
    Scope scope = losses.scope();
    LossCosts costs = costs(scope.firstOpen(), scope.end());
    SenderSettings now = settings.get();
    double caution = caution(losses, lastChance);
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
              caution * loss,
              receiver.standsFor() * weight));
    }
    Map<Integer, int[]> tallies = tallies(losses);
    List<Codeword> extendable =
        live.stream()
            .map(each -> each.describe(scope, sizes, tallies.getOrDefault(each.id(), new int[0])))
            .toList();
    return new Problem(costs.model(), receivers, extendable, sizes.maxSpan(), losses.sampled());
  }

  /** Returns the proxies' counts by codeword id, which the baselines make no use of. */
  Map<Integer, int[]> tallies(OpenLosses losses) {
    return settings.get().scheme().selectsSubsets() ? losses.tallies() : Map.of();
  }

  /**
   * Returns how much of the loss of parity a plan should allow for in advance, from 0 to 1. While
   * rounds and budget remain, making up for it afterwards is cheaper.
   */
  private double caution(OpenLosses losses, boolean lastChance) {
    if (!conditions.isBudgetShort()) {
      return lastChance ? 1 : 0;
    }
    if (losses.lacking() <= 1) {
      // A lone receiver gets plain resends, and each is of use even if the others are lost.
      return 0;
    }
    return lastChance ? 1 : Math.min(1, losses.lacking() / LossEstimate.LARGE_GROUP);
  }
}
