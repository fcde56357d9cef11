package io.mendcast.simulator.study;

import io.mendcast.concealment.pes.Mending;
import io.mendcast.selection.Scheme;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.NetworkConditions;
import io.mendcast.simulator.ReceivedClip;
import io.mendcast.simulator.Result;
import io.mendcast.simulator.Scenario;
import io.mendcast.simulator.Simulation;
import io.mendcast.simulator.report.Measure;
import java.time.Duration;
import java.util.Map;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The production engines carrying a clip.
 *
 * @param fanout the children of each proxy, or 0 for no proxies
 * @param network makes the network that has the given losses
 * @param sender starts the sender's settings; the scheme, budget and latency are then set
 */
public record StreamExperiment(
    Clip clip,
    LossMix loss,
    int fanout,
    Function<NetworkConditions.Loss, NetworkConditions> network,
    Supplier<SenderSettings.Builder> sender)
    implements Experiment {
  @Override
  public Run run(Contender contender, SweepPoint setting, long seed, DoubleConsumer progress) {
    Scheme scheme = contender.scheme();
    SenderSettings settings =
        sender
            .get()
            .scheme(scheme == null ? Scheme.NONE : scheme)
            .repairBudget(setting.get(SweepPoint.BUDGET))
            .latency(Duration.ofMillis((long) setting.get(SweepPoint.LATENCY)))
            .build();
    Scenario scenario =
        new Scenario(clip, settings, setting.receivers(), network.apply(loss.at(setting)), fanout);
    Result result =
        scheme == null
            ? Simulation.bound(scenario, seed, progress)
            : Simulation.run(scenario, seed, progress);
    Map<Measure, Double> scores =
        Run.scoresOf(result.pictures().stream().mapToDouble(ReceivedClip::framesIntact).toArray());
    scores.put(Measure.REPAIR_OVERHEAD, result.repairOverhead());
    if (settings.unicastBudget() > 0) {
      scores.put(Measure.UNICAST_OVERHEAD, result.unicastOverhead());
    }
    scores.put(Measure.EXTRA_PACKETS, result.extraPackets());
    scores.put(Measure.EXTRA_BYTES, result.extraBytes());
    scores.put(Measure.FEEDBACK, result.feedbackPacketsPerSecond());
    return new Run(
        scores,
        receiver -> result.pictures().get(receiver).bytes(),
        receiver ->
            result
                .pictures()
                .get(receiver)
                .concealed(settings.latency(), new Mending(Mending.MotionSources.ALL)));
  }
}
