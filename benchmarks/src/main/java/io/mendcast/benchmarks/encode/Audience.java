package io.mendcast.benchmarks.encode;

import io.mendcast.benchmarks.lab.Toolchain;
import io.mendcast.benchmarks.peers.NormDelivery;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.LiveSimulation;
import io.mendcast.simulator.NetworkConditions;
import io.mendcast.simulator.Result;
import io.mendcast.simulator.Scenario;
import io.mendcast.simulator.Simulation;
import io.mendcast.simulator.picture.SourceVideo;
import java.io.IOException;
import java.time.Duration;

/** Receivers with their losses, and the ways to bring a stream to them. Rates are on the link. */
record Audience(int receivers, NetworkConditions.Loss loss) {
  static final Duration LATENCY = Duration.ofMillis(300);

  private static final long SEED = 1;

  static SenderSettings.Builder sender() {
    return SenderSettings.builder(Scenario.GROUP).latency(LATENCY);
  }

  /** Encodes live, in the simulator. */
  Viewing.Run live(SourceVideo source, EncoderSettings encoder, SenderSettings.Builder sender)
      throws IOException {
    SenderSettings settings = sender.encodedRate(encoder.bitrate()).build();
    LiveSimulation.Outcome outcome =
        new LiveSimulation(source, encoder, settings, receivers, NetworkConditions.lan(loss), 0)
            .run(SEED, share -> {});
    return new Viewing.Run(
        outcome.stream().bytes(),
        Viewing.concealed(outcome.result().pictures(), LATENCY),
        outcome.result().frameBytes() * Byte.SIZE / source.seconds());
  }

  /** Sends a ready stream through Mendcast, in the simulator, to receivers that conceal. */
  Viewing.Run throughMendcast(byte[] stream, double seconds, SenderSettings.Builder sender) {
    Scenario scenario =
        new Scenario(Clip.of(stream), sender.build(), receivers, NetworkConditions.lan(loss));
    Result result = Simulation.run(scenario, SEED, share -> {});
    return new Viewing.Run(
        stream,
        Viewing.concealed(result.pictures(), LATENCY),
        result.frameBytes() * Byte.SIZE / seconds);
  }

  /** Sends a ready stream through NORM, in the lab. */
  Viewing.Run throughNorm(byte[] stream, double seconds, Toolchain toolchain)
      throws IOException, InterruptedException {
    NormDelivery delivery = NormDelivery.run(stream, seconds, LATENCY, receivers, loss, toolchain);
    return new Viewing.Run(stream, delivery::outputs, delivery.linkRate());
  }
}
