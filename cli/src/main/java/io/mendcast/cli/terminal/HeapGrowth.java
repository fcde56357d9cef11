package io.mendcast.cli.terminal;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * Runs a full collection when the heap has had to grow. Up to Java 21, the serial collector does so
 * itself. Later ones first grow to their limit, a quarter of the host's memory, so that packets
 * which outlive the young generation would look like a leak.
 */
public final class HeapGrowth {
  private final LongSupplier heapBytes;
  private final Runnable collect;
  private long settledBytes;

  HeapGrowth(LongSupplier heapBytes, Runnable collect) {
    this.heapBytes = heapBytes;
    this.collect = collect;
    settledBytes = heapBytes.getAsLong();
  }

  /** Starts to watch, if this JVM needs it and the launcher has chosen its heap. */
  @SuppressWarnings("FutureReturnValueIgnored") // It lasts as long as the process.
  public static void watch() {
    if (Runtime.version().feature() > 21 && Boolean.getBoolean("mendcast.collectOnGrowth")) {
      HeapGrowth growth = new HeapGrowth(Runtime.getRuntime()::totalMemory, System::gc);
      Executors.newSingleThreadScheduledExecutor(
              new ThreadFactoryBuilder().setDaemon(true).setNameFormat("heap-growth").build())
          .scheduleWithFixedDelay(growth::check, 1, 1, TimeUnit.SECONDS);
    }
  }

  void check() {
    if (heapBytes.getAsLong() > settledBytes) {
      collect.run();
      settledBytes = heapBytes.getAsLong();
    }
  }
}
