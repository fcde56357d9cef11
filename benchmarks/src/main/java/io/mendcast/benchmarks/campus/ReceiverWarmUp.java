package io.mendcast.benchmarks.campus;

import io.mendcast.cli.demo.WarmUp;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.Scenario;
import java.time.Duration;

/** Warms this JVM up. Hundreds of cold receivers and their compiler would not fit two cores. */
final class ReceiverWarmUp {
  private static final Duration LENGTH = Duration.ofSeconds(8);
  private static final int RECEIVERS = 32;

  private ReceiverWarmUp() {}

  static void run(Clip clip, LossModel loss) {
    SenderSettings settings = SenderSettings.builder(Scenario.GROUP).build();
    long startNanos = System.nanoTime();
    for (int seed = 0; System.nanoTime() - startNanos < LENGTH.toNanos(); seed++) {
      WarmUp.simulate(clip, settings, RECEIVERS, loss, seed);
    }
  }
}
