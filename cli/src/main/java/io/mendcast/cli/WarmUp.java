package io.mendcast.cli;

import com.google.common.base.Suppliers;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.wire.Key;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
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
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Rehearses a stream in the simulator while the sockets open. A cold JVM would spend the first
 * window's repair time on loading classes, building tables and interpreting.
 */
final class WarmUp {
  /** The log leaves out what the engines say on this thread. */
  static final String THREAD_NAME = "warm-up";

  /** Just over a GOP. More compiles more code ahead of time, but delays the start. */
  private static final int CLIP_BYTES = 250_000;

  /** Enough calls for the optimizing compiler to take notice. */
  private static final int SEALED_DATAGRAMS = 10_000;

  private static final int RECEIVERS = 4;
  private static final double LOSS = 0.05;

  private static final Supplier<CompletableFuture<Void>> ONCE =
      Suppliers.memoize(() -> inBackground(WarmUp::rehearse));

  private static volatile @Nullable CompletableFuture<Void> sealing;

  private WarmUp() {}

  /** Starts the process's one rehearsal, unless it has been started. */
  @SuppressWarnings({"FutureReturnValueIgnored", "ReturnValueIgnored"}) // await() takes it.
  static void start() {
    ONCE.get();
  }

  /** Sends a clip to a few lossy receivers, in memory and as fast as it goes. */
  static Result simulate(Clip clip, SenderSettings settings) {
    NetworkConditions lan =
        NetworkConditions.lan(NetworkConditions.Loss.of(LossModel.independent(LOSS)));
    return Simulation.run(new Scenario(clip, settings, RECEIVERS, lan), 1, share -> {});
  }

  /**
   * Seals and opens datagrams on a thread of its own, once, while the process carries on. The JVM
   * uses the processor's AES instructions only in code that has run thousands of times, and until
   * then a fast stream would overrun the socket.
   */
  static synchronized void startSealing() {
    if (sealing == null) {
      sealing = inBackground(WarmUp::rehearseSealing);
    }
  }

  /** Returns at once where there is no key. */
  static void awaitSealing() {
    if (sealing != null) {
      sealing.join();
    }
  }

  static void await() {
    ONCE.get().join();
  }

  private static CompletableFuture<Void> inBackground(Runnable rehearsal) {
    return CompletableFuture.runAsync(rehearsal, job -> new Thread(job, THREAD_NAME).start());
  }

  private static void rehearseSealing() {
    List<Key> keys = List.of(new Key(new byte[Key.BYTES]));
    Wire wire = Wire.sealed(() -> keys, () -> 0, System::currentTimeMillis);
    Beacon beacon = new Beacon(0, 0, 0, 1, false, false, null);
    try {
      for (int i = 0; i < SEALED_DATAGRAMS; i++) {
        // Short ones count as much and cost far less; the others show the JIT every branch.
        byte[] payload = new byte[i % 64 == 0 ? 1300 + i % 17 : i % 17];
        wire.decode(wire.encode(new Downstream.Source(beacon, payload)));
      }
    } catch (Rejection clockWasSet) {
      // The stream itself will do the rest.
    }
  }

  private static void rehearse() {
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
