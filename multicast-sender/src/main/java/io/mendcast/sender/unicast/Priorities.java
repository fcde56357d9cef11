package io.mendcast.sender.unicast;

import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.TopUp.Request;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.selection.model.DamageModel;
import io.mendcast.sender.damage.DamageRecord;
import io.mendcast.sender.damage.LossCosts;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.SentFrames;
import java.util.Arrays;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/** Puts a receiver's losses in order, heaviest first, for when its budget does not cover all. */
final class Priorities {
  /** Weighing is costly, so one result serves all requests for this part of the latency. */
  private static final int WEIGHINGS_EACH_LATENCY = 10;

  /** The ranking is for a receiver that lacks much, since the others get all that they ask for. */
  private static final LossModel HEAVY_LOSS = LossModel.independent(0.3);

  private record Weighed(LossCosts costs, long from, long to, long untilNanos) {}

  private final PacketLog log;
  private final SentFrames frames;
  private final DamageRecord damage;
  private @Nullable Weighed weighed;

  Priorities(PacketLog log, SentFrames frames, DamageRecord damage) {
    this.log = log;
    this.frames = frames;
    this.damage = damage;
  }

  /**
   * Takes the ascending positions of a request's open losses, which are in the log. The newest may
   * not be weighed yet, and are then left out.
   */
  long[] heaviestFirst(long[] lost, Request request, SenderSettings settings, long nowNanos) {
    long first = log.position(request.lack().first());
    request.lack().lost().get(0, request.dueFrom()).stream()
        .filter(bit -> first + bit < log.end())
        .forEach(bit -> damage.confirmLoss(request.receiver(), first + bit));
    Weighed now = weigh(lost[0], Math.min(log.end(), first + request.dueTo()), settings, nowNanos);
    DamageModel model = now.costs.model();
    long[] damaged = model.toWords(now.costs.damagedBy(damage.confirmedLosses(request.receiver())));
    return Arrays.stream(lost)
        .filter(position -> position < now.to)
        .mapToObj(position -> (int) (position - now.from))
        .sorted(
            Comparator.<Integer, Boolean>comparing(packet -> isInVain(packet, model, damaged))
                .thenComparingInt(model::rank))
        .mapToLong(packet -> now.from + packet)
        .toArray();
  }

  /** Tells whether most of what a packet would save is damaged already, by final losses. */
  private static boolean isInVain(int packet, DamageModel model, long[] damaged) {
    return 2 * model.damage(damaged, new int[] {packet})
        <= model.damage(packet) + model.ownCost(packet);
  }

  private Weighed weigh(long oldest, long dueEnd, SenderSettings settings, long nowNanos) {
    if (weighed == null
        || nowNanos >= weighed.untilNanos
        || oldest < weighed.from
        || dueEnd > weighed.to) {
      long open = log.firstSentAfter(nowNanos - settings.latencyNanos());
      long from = Math.max(oldest - Lack.MAX_SPAN, Math.min(oldest, open));
      long to = Math.min(log.end(), oldest + Lack.MAX_SPAN);
      weighed =
          new Weighed(
              new LossCosts(log, from, to, frames, settings.weights(), HEAVY_LOSS),
              from,
              to,
              nowNanos + settings.latencyNanos() / WEIGHINGS_EACH_LATENCY);
    }
    return weighed;
  }
}
