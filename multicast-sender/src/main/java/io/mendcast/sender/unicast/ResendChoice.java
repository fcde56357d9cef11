package io.mendcast.sender.unicast;

import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.TopUp.Request;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.DamageModel;
import io.mendcast.selection.model.Losses;
import io.mendcast.selection.search.Resends;
import io.mendcast.sender.budget.Spending;
import io.mendcast.sender.damage.DamageRecord;
import io.mendcast.sender.damage.LossCosts;
import io.mendcast.sender.schedule.Conditions;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.SentFrames;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Picks those of one receiver's losses whose resending removes more damage than it costs. */
public final class ResendChoice {
  /** Weighing is costly, so one result serves all requests for this part of the latency. */
  private static final int WEIGHINGS_EACH_LATENCY = 10;

  /** The ranking is for a receiver that lacks much, since the others get all that they ask for. */
  private static final LossModel HEAVY_LOSS = LossModel.independent(0.3);

  /** Hears what the resending of the packet at a position is worth. */
  interface Demand {
    void accept(long position, double worth);
  }

  private record Weighed(LossCosts costs, long from, long to, long untilNanos) {}

  private final PacketLog log;
  private final SentFrames frames;
  private final DamageRecord damage;
  private final Conditions conditions;
  private @Nullable Weighed weighed;

  public ResendChoice(
      PacketLog log, SentFrames frames, DamageRecord damage, Conditions conditions) {
    this.log = log;
    this.frames = frames;
    this.damage = damage;
    this.conditions = conditions;
  }

  /**
   * Takes the ascending positions of a request's open losses, due or not, so that a light packet
   * does not use up what a heavy one will soon need.
   */
  long[] worthSending(
      long[] lost,
      Request request,
      Allowance allowance,
      SenderSettings settings,
      Demand demand,
      long nowNanos) {
    if (lost.length == 0 || allowance.hasToSpare(lost.length)) {
      Arrays.stream(lost).forEach(position -> demand.accept(position, Spending.UNWEIGHED));
      return lost;
    }
    long first = log.position(request.lack().first());
    request.lack().lost().get(0, request.dueFrom()).stream()
        .filter(bit -> first + bit < log.end())
        .forEach(bit -> damage.confirmLoss(request.receiver(), first + bit));
    Weighed now = weigh(lost[0], Math.min(log.end(), first + request.dueTo()), settings, nowNanos);
    int[] packets =
        Arrays.stream(lost)
            .filter(at -> at < now.to)
            .mapToInt(at -> (int) (at - now.from))
            .toArray();
    BitSet damaged = now.costs.damagedBy(damage.confirmedLosses(request.receiver()));
    double weight =
        conditions
            .loss()
            .weight(reception(request, lost), settings.objective(), settings.repairBudget());
    DamageModel model = now.costs.model();
    Losses losses = new Losses(packets, damaged, new int[0], 0, weight);
    int[] order = model.byImportance(packets);
    Resends resends = Resends.worthSending(model, List.of(losses), order, allowance);
    for (int i = 0; i < resends.demand().size(); i++) {
      demand.accept(now.from + order[i], resends.demand().get(i));
    }
    return Arrays.stream(resends.packets()).mapToLong(packet -> now.from + packet).toArray();
  }

  /** A receiver that asks for far more than it says that it loses counts by what it asks for. */
  private Reception reception(Request request, long[] lost) {
    Reception said = request.reception();
    // Three standard deviations allow for bad luck.
    double asked = (lost.length - 3 * Math.sqrt(lost.length)) / (double) (log.end() - lost[0]);
    return new Reception(true, Math.max(said.loss(), asked), said.burst(), said.residual());
  }

  private Weighed weigh(long oldest, long dueEnd, SenderSettings settings, long nowNanos) {
    if (weighed == null
        || nowNanos >= weighed.untilNanos
        || oldest < weighed.from
        || dueEnd > weighed.to) {
      long open = log.firstSentAfter(nowNanos - conditions.latencyNanos());
      long from = Math.max(oldest - Lack.MAX_SPAN, Math.min(oldest, open));
      long to = Math.min(log.end(), oldest + Lack.MAX_SPAN);
      LossCosts costs =
          new LossCosts(
              log, from, to, frames, settings.weights(), HEAVY_LOSS, LossCosts.Waiting.NONE);
      weighed =
          new Weighed(
              costs, from, to, nowNanos + conditions.latencyNanos() / WEIGHINGS_EACH_LATENCY);
    }
    return weighed;
  }
}
