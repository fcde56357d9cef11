package io.mendcast.simulator.study;

import io.mendcast.selection.Scheme;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.NetworkConditions;
import io.mendcast.simulator.ReceivedClip;
import io.mendcast.simulator.Result;
import io.mendcast.simulator.report.Measure;
import java.time.Duration;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The sender and the network of an experiment, but for what a study varies.
 *
 * @param fanout the children of each proxy, or 0 for no proxies
 * @param network makes the network that has the given losses
 * @param sender starts the sender's settings; the scheme is then set, and the budget and the
 *     latency if they are stated
 */
public record Delivery(
    LossMix loss,
    int fanout,
    Function<NetworkConditions.Loss, NetworkConditions> network,
    Supplier<SenderSettings.Builder> sender) {
  NetworkConditions network(SweepPoint setting) {
    return network.apply(loss.at(setting));
  }

  SenderSettings.Builder sender(Contender contender, SweepPoint setting) {
    Scheme scheme = contender.scheme();
    SenderSettings.Builder builder = sender.get().scheme(scheme == null ? Scheme.NONE : scheme);
    setting.stated(SweepPoint.BUDGET).ifPresent(builder::repairBudget);
    setting
        .stated(SweepPoint.LATENCY)
        .ifPresent(millis -> builder.latency(Duration.ofMillis((long) millis)));
    return builder;
  }

  /** Returns the scores of a run. They have the same columns for all contenders at a setting. */
  Map<Measure, Double> scores(Result result, SweepPoint setting) {
    boolean onAir = network(setting).accessPoint() != null;
    Map<Measure, Double> scores =
        Experiment.Run.scoresOf(
            result.pictures().stream().mapToDouble(ReceivedClip::framesIntact).toArray());
    scores.put(Measure.REPAIR_OVERHEAD, result.repairOverhead());
    if (onAir || sender(new Contender(Scheme.AUTO), setting).build().unicastBudget() > 0) {
      scores.put(Measure.UNICAST_OVERHEAD, result.unicastOverhead());
    }
    scores.put(Measure.EXTRA_PACKETS, result.extraPackets());
    scores.put(Measure.EXTRA_BYTES, result.extraBytes());
    if (onAir) {
      scores.put(Measure.AIRTIME, result.airtime());
    }
    scores.put(Measure.FEEDBACK, result.feedbackPacketsPerSecond());
    return scores;
  }
}
