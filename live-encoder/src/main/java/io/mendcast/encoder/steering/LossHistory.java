package io.mendcast.encoder.steering;

import java.util.LinkedHashMap;
import java.util.Map;

/** Estimates how long each receiver goes between losses that do lasting damage. */
final class LossHistory {
  /** About five seconds: longer is steadier, and shorter forgives a receiver's bad spell sooner. */
  private static final double MEMORY_FRAMES = 150;

  /** Reports may be this many frames apart, so a shorter silence shows nothing. */
  private static final double REPORT_FRAMES = 10;

  private static final int MAX_RECEIVERS = 4096;

  /** A receiver's losses, of which older ones count less, its last lost frame, and when it told. */
  private record Count(double losses, long frame, long told) {}

  private final Map<Long, Count> counts = new LinkedHashMap<>(16, 0.75f, true);

  /** Takes the loss of a frame that others depend on. It may be told again, and counts once. */
  void handleLoss(long receiver, long frame, long now) {
    Count count = counts.getOrDefault(receiver, new Count(0, frame - 1, now));
    if (count.frame < frame) {
      counts.put(receiver, new Count(count.losses * kept(frame - count.frame) + 1, frame, now));
    }
    if (counts.size() > MAX_RECEIVERS) {
      counts.remove(counts.keySet().iterator().next());
    }
  }

  /** Returns the losses in each frame that a receiver can expect. Its latest does not count. */
  double lossesPerFrame(long receiver, long now) {
    Count count = counts.get(receiver);
    if (count == null) {
      return 0;
    }
    double rate =
        (count.losses - 1) * kept(now - count.frame) / (MEMORY_FRAMES * (1 - kept(now + 1)));
    // A silence in which more than one loss was to be expected shows that a bad spell is over.
    double missed = rate * ((double) (now - count.told) - REPORT_FRAMES);
    return rate * Math.exp(-Math.max(0, missed - 1));
  }

  private static double kept(long frames) {
    return Math.exp((double) -frames / MEMORY_FRAMES);
  }
}
