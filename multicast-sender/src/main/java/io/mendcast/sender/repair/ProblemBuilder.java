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

  /** With this many lacking receivers, nearly every row is lost by one, at the usual 5%. */
  private static final double CROWD = 48;

  /**
   * A plan fits its sample's chance losses, so it does this much less for those whom the sample
   * stands for. Values up to 0.8 give the same picture.
   */
  private static final double SAMPLE_LUCK = 0.5;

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
   * @param unmended see {@link #unmendedShare}
   * @param unpadded the share of the open packets for which a sample is all that is known
   */
  Problem build(OpenLosses losses, List<SentCodeword> live, double unmended, double unpadded) {
    Scope scope = losses.scope();
    LossCosts costs = costs(scope.firstOpen(), scope.end());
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
              servedAlike(receiver.standsFor(), unpadded) * weight));
    }
    Map<Integer, int[]> tallies = tallies(losses);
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

  /** Returns the proxies' counts by codeword id, which the baselines make no use of. */
  Map<Integer, int[]> tallies(OpenLosses losses) {
    return settings.get().scheme().selectsSubsets() ? losses.tallies() : Map.of();
  }

  /**
   * Returns the share of lost parity that later rounds will not make up for, and that a plan must
   * therefore allow for. They may fail, with the given risk. And in a large group somebody loses
   * every row, which is more than a short budget can replace.
   */
  static double unmendedShare(double lacking, double risk, boolean budgetShort) {
    double crowd = budgetShort ? (lacking - 1) / CROWD : 0;
    return Math.min(1, Math.max(risk, crowd));
  }
}
