package io.mendcast.benchmarks.jmh;

import java.lang.management.ManagementFactory;

/** Measures memory for the benchmarks. */
final class Heap {
  private Heap() {}

  /** Returns the bytes in use after a full collection. */
  static long liveBytes() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
