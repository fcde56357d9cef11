package io.mendcast.simulator.study;

import io.mendcast.concealment.pes.Mending;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.Result;
import io.mendcast.simulator.Scenario;
import io.mendcast.simulator.Simulation;
import java.util.function.DoubleConsumer;

/** The production engines carrying a clip. */
public record StreamExperiment(Clip clip, Delivery delivery) implements Experiment {
  @Override
  public Run run(Contender contender, SweepPoint setting, long seed, DoubleConsumer progress) {
    SenderSettings settings = delivery.sender(contender, setting).build();
    Scenario scenario =
        new Scenario(
            clip, settings, setting.receivers(), delivery.network(setting), delivery.fanout());
    Result result =
        contender.scheme() == null
            ? Simulation.bound(scenario, seed, progress)
            : Simulation.run(scenario, seed, progress);
    return new Run(
        delivery.scores(result, setting),
        receiver -> result.pictures().get(receiver).bytes(),
        receiver ->
            result
                .pictures()
                .get(receiver)
                .concealed(settings.latency(), new Mending(Mending.MotionSources.ALL)));
  }
}
