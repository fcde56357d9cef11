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
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Gets the JVM ready for a stream while the sockets open. {@link PacketWarmUp} has it compile what
 * runs for every packet. A JVM without a start-up cache would also spend the first window's repair
 * time on loading classes, so there a stream is played in the simulator too.
 */
public final class WarmUp {

  /** Whether a launcher has given the JVM its start-up cache, and the JVM has taken it. */
  private static final boolean HAS_CACHE =
      Boolean.getBoolean("mendcast.cached")
          && System.getProperty("java.vm.info", "").contains("sharing");

  /** Just over a GOP. More compiles more code ahead of time, but delays the start. */
  private static final int CLIP_BYTES = 250_000;

  private static final int RECEIVERS = 4;
  private static final double LOSS = 0.05;
  private static final Duration SHORT_LATENCY = Duration.ofMillis(50);
  private static final Duration JITTER = Duration.ofMillis(4);

  private static final Supplier<CompletableFuture<Void>> ONCE = Suppliers.memoize(WarmUp::begin);

  private WarmUp() {}

  /** Starts the process's one warm-up, unless it has been started. */
  @SuppressWarnings({"FutureReturnValueIgnored", "ReturnValueIgnored"}) // await() takes it.
  public static void start() {
    ONCE.get();
  }

  /** Sends a clip to a few lossy receivers, in memory and as fast as it goes. */
  public static Result simulate(Clip clip, SenderSettings settings) {
    return simulate(clip, settings, Duration.ZERO);
  }

  private static Result simulate(Clip clip, SenderSettings settings, Duration jitter) {
    NetworkConditions.Loss loss = NetworkConditions.Loss.of(LossModel.independent(LOSS));
    NetworkConditions lan = new NetworkConditions(loss, NetworkConditions.LAN_DELAY, jitter, 0, 0);
    return Simulation.run(new Scenario(clip, settings, RECEIVERS, lan), 1, share -> {});
  }

  /** Returns when the warm-up is over, and starts it first if need be. */
  public static void await() {
    ONCE.get().join();
  }

  private static CompletableFuture<Void> begin() {
    // Not on the silent thread: the first use of sockets may have a warning to give.
    CompletableFuture<Void> packets = runOn("packet-warm-up", PacketWarmUp::run);
    if (HAS_CACHE) {
      return packets;
    }
    // The first collection would copy all that the start has made, and stop the process for some
    // 30 ms. Now is a better time than in mid-stream.
    return CompletableFuture.allOf(packets, runOn(Logging.SILENT_THREAD, WarmUp::playBuiltInClip))
        .thenRun(System::gc);
  }

  private static CompletableFuture<Void> runOn(String threadName, Runnable job) {
    return CompletableFuture.runAsync(job, task -> new Thread(task, threadName).start());
  }

  private static void playBuiltInClip() {
    try (InputStream in = DemoClip.BUILT_IN.opener().open()) {
      Clip clip = Clip.of(in.readNBytes(CLIP_BYTES));
      // A budget that is only just enough runs both the search for subsets and the decoder.
      simulate(clip, SenderSettings.builder(Scenario.GROUP).repairBudget(LOSS).build());
      // A short latency has many windows, so what runs only once in each is compiled too. Jitter
      // leaves too few rounds, which calls for unasked parity and top-ups.
      simulate(clip, SenderSettings.builder(Scenario.GROUP).latency(SHORT_LATENCY).build(), JITTER);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
