package io.mendcast.cli.demo;

import com.google.common.base.Suppliers;
import io.mendcast.cli.terminal.Logging;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.NetworkConditions;
import io.mendcast.simulator.Result;
import io.mendcast.simulator.Scenario;
import io.mendcast.simulator.Simulation;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Plays a stream in the simulator while the sockets open. A cold JVM would spend the first window's
 * repair time on loading classes, building tables and interpreting.
 */
public final class WarmUp {

  /** Just over a GOP. More compiles more code ahead of time, but delays the start. */
  private static final int CLIP_BYTES = 250_000;

  private static final int RECEIVERS = 4;
  private static final double LOSS = 0.05;

  private static final Supplier<CompletableFuture<Void>> ONCE =
      Suppliers.memoize(
          () ->
              CompletableFuture.runAsync(
                  WarmUp::playBuiltInClip, job -> new Thread(job, Logging.SILENT_THREAD).start()));

  private WarmUp() {}

  /** Starts the process's one warm-up, unless it has been started. */
  @SuppressWarnings({"FutureReturnValueIgnored", "ReturnValueIgnored"}) // await() takes it.
  public static void start() {
    ONCE.get();
  }

  /** Sends a clip to a few lossy receivers, in memory and as fast as it goes. */
  public static Result simulate(Clip clip, SenderSettings settings) {
    NetworkConditions lan =
        NetworkConditions.lan(NetworkConditions.Loss.of(LossModel.independent(LOSS)));
    return Simulation.run(new Scenario(clip, settings, RECEIVERS, lan), 1, share -> {});
  }

  /** Returns when the warm-up is over, and starts it first if need be. */
  public static void await() {
    ONCE.get().join();
  }

  private static void playBuiltInClip() {
    try (InputStream clip = DemoClip.BUILT_IN.opener().open()) {
      // A budget that is only just enough runs both the search for subsets and the decoder.
      simulate(
          Clip.of(clip.readNBytes(CLIP_BYTES)),
          SenderSettings.builder(Scenario.GROUP).repairBudget(LOSS).build());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
