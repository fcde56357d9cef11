package io.mendcast.simulator;

import io.mendcast.codec.ts.TsFramer;
import io.mendcast.selection.Scheme;
import io.mendcast.sender.Sender;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.view.SenderView;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;

/** Runs a sender and its receivers on a virtual clock. A seed gives the same result every time. */
public final class Simulation {
  private static final int PROGRESS_STEPS = 100;

  private final Scenario scenario;
  private final VirtualGroup group;
  private final PacketRecorder recorder;
  private final Sender sender;

  private Simulation(Scenario scenario, long seed) {
    this.scenario = scenario;
    group =
        new VirtualGroup(
            scenario.sender(),
            scenario.receivers(),
            scenario.network(),
            scenario.fanout(),
            scenario.payloads(),
            seed);
    recorder = new PacketRecorder(scenario.clip(), scenario.payloads());
    sender = group.sender;
    sender.tapPackets(payload -> recorder.add(payload, scenario.sender().compact()));
  }

  /** Runs a scenario to its end, telling {@code progress} the share done as it goes. */
  public static Result run(Scenario scenario, long seed, DoubleConsumer progress) {
    Simulation simulation = new Simulation(scenario, seed);
    simulation.play(progress);
    return simulation.result();
  }

  /** Runs a scenario to its end, and looks at the sender as it goes. */
  static Result watch(Scenario scenario, long seed, Consumer<SenderView> viewer) {
    Simulation simulation = new Simulation(scenario, seed);
    VirtualClock clock = simulation.group.clock();
    simulation.play(share -> viewer.accept(simulation.sender.view(clock.nowNanos())));
    return simulation.result();
  }

  /**
   * Returns about the best that any scheme could do with the scenario's budget: see {@link Bound}.
   * The scenario's scheme is ignored.
   */
  public static Result bound(Scenario scenario, long seed, DoubleConsumer progress) {
    SenderSettings settings = scenario.sender();
    SenderSettings withoutRepair =
        SenderSettings.builder(settings.group())
            .latency(settings.latency())
            .maxDatagramBytes(settings.maxDatagramBytes())
            .compact(settings.compact())
            .scheme(Scheme.NONE)
            .feedback(false)
            .build();
    Simulation simulation =
        new Simulation(
            new Scenario(
                scenario.clip(), withoutRepair, scenario.receivers(), scenario.network(), 0, false),
            seed);
    simulation.play(progress);
    Bound bound =
        new Bound(
            scenario.clip(),
            simulation.recorder,
            settings.repairBudget(),
            simulation.sender.stats());
    simulation.group.played.forEach(each -> bound.mend(each.numbers()));
    Result bare = simulation.result();
    double extraBytes = (1 + bare.extraBytes()) * (1 + bound.extraPackets()) - 1;
    return new Result(
        bare.pictures(),
        bound.overhead(),
        0,
        bound.extraPackets(),
        extraBytes,
        0,
        bare.frameBytes() * (1 + bound.extraPackets()),
        bare.airtime() * (1 + bound.extraPackets()));
  }

  private void play(DoubleConsumer progress) {
    Clip clip = scenario.clip();
    VirtualClock clock = group.clock();
    for (int packet = 0; packet < clip.tsPackets(); packet++) {
      clock.runUntil(clip.timeNanos(packet));
      sender.handleInput(
          clip.bytes(), packet * TsFramer.PACKET_BYTES, TsFramer.PACKET_BYTES, clock.nowNanos());
      group.senderHost.drain();
      if (packet % (clip.tsPackets() / PROGRESS_STEPS + 1) == 0) {
        progress.accept((double) packet / clip.tsPackets());
      }
    }
    group.finish();
    progress.accept(1);
  }

  private Result result() {
    return group.result(scenario.clip(), recorder);
  }
}
