package io.mendcast.simulator;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The virtual clock, and what is to happen when. Things due at one time run in the order set. */
final class VirtualClock {
  private final TreeMap<Long, List<Runnable>> byTime = new TreeMap<>();
  private long nowNanos;

  /** A multicast reaches many hosts at one time, so the last time's list is kept at hand. */
  private long lastNanos = -1;

  private List<Runnable> last = List.of();

  long nowNanos() {
    return nowNanos;
  }

  void at(long nanos, Runnable action) {
    long due = Math.max(nanos, nowNanos);
    if (due != lastNanos) {
      lastNanos = due;
      last = byTime.computeIfAbsent(due, unused -> new ArrayList<>());
    }
    last.add(action);
  }

  /** Runs all that is due up to a time, and moves the clock there. */
  void runUntil(long nanos) {
    while (!byTime.isEmpty() && byTime.firstKey() <= nanos) {
      Map.Entry<Long, List<Runnable>> next = byTime.pollFirstEntry();
      nowNanos = next.getKey();
      lastNanos = -1;
      next.getValue().forEach(Runnable::run);
    }
    nowNanos = Math.max(nowNanos, nanos);
  }
}
