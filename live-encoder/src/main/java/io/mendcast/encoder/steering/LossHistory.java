package io.mendcast.encoder.steering;

import java.util.LinkedHashMap;
import java.util.Map;

/** Estimates how long each receiver goes between losses that do lasting damage. */
final class LossHistory {
  /** About five seconds: longer is steadier, and shorter forgives a receiver's bad spell sooner. */
  private static final double MEMORY_FRAMES = 150;

  private static final int MAX_RECEIVERS = 4096;

  /** The losses as of a frame, of which older ones count less. */
  private record Count(double losses, long frame) {
    double at(long later) {
      return losses * Math.exp((double) (frame - later) / MEMORY_FRAMES);
    }
  }

  private final Map<Long, Count> counts = new LinkedHashMap<>(16, 0.75f, true);

  /** Takes the loss of a frame that others depend on. It may be told again, and counts once. */
  void handleLoss(long receiver, long frame) {
    Count count = counts.getOrDefault(receiver, new Count(0, frame - 1));
    if (count.frame < frame) {
      counts.put(receiver, new Count(count.at(frame) + 1, frame));
    }
    if (counts.size() > MAX_RECEIVERS) {
      counts.remove(counts.keySet().iterator().next());
    }
  }

  /** Returns the losses in each frame that a receiver can expect. Its latest does not count. */
  double lossesPerFrame(long receiver, long frame) {
    Count count = counts.get(receiver);
    double frames = MEMORY_FRAMES * -Math.expm1((double) (-frame - 1) / MEMORY_FRAMES);
    return count == null ? 0 : new Count(count.losses - 1, count.frame).at(frame) / frames;
  }
}
