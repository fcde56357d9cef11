package io.mendcast.sender.rate;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a queue in one receiver's delays. Each is the least of a batch, which leaves out the queue
 * that a frame makes for itself, and most jitter. A stalled host makes delays jump and then fall,
 * and a longer route makes them jump and stay. Only a queue makes them rise from batch to batch.
 */
final class DelayDetector {
  /** A shorter queue is left alone. Lower keeps the delay down, and mistakes more jitter for it. */
  private static final double MIN_QUEUE_MICROS = 20_000;

  /** The threshold rises by this many times the usual change from one batch to the next. */
  private static final double JITTER_MARGIN = 4;

  /** So many batches in a row must show the queue. */
  private static final int BATCHES = 3;

  /** For a queue this long one batch fewer will do, since batches are then slow to arrive. */
  private static final double LONG_QUEUE_MICROS = 200_000;

  /** Less than this from one batch to the next is no growth. */
  private static final double LEAST_RISE_MICROS = 1_000;

  /** A queue that does not grow counts as full if this much more is lost than chance explains. */
  private static final double OVERFLOW_LOSS = 0.15;

  /** A host that was silent for so long is still catching up, and that looks like a queue. */
  private static final double LONG_STALL_SECONDS = 0.1;

  private DelayDetector() {}

  static @Nullable Overuse check(History history) {
    Overuse found = check(history, BATCHES, 0);
    return found != null ? found : check(history, BATCHES - 1, LONG_QUEUE_MICROS);
  }

  /** Returns whether the last batch was held up by half of what counts as a queue. */
  static boolean hintsAtQueue(History history) {
    return history.fresh() > 1 && 2 * lastQueueMicros(history) > thresholdMicros(history.before(1));
  }

  private static @Nullable Overuse check(History history, int count, double leastLastMicros) {
    if (history.fresh() <= count) {
      return null;
    }
    List<Sample> recent = history.last(count);
    int last = recent.get(count - 1).delayMicros();
    double queue = lastQueueMicros(history);
    if (queue < Math.max(MIN_QUEUE_MICROS, leastLastMicros)) {
      return null;
    }
    if (history.last(count + 1).stream()
        .anyMatch(each -> each.stallSeconds() > LONG_STALL_SECONDS)) {
      return null;
    }
    List<Sample> before = history.before(count);
    double threshold = thresholdMicros(before);
    double leastRise = Double.POSITIVE_INFINITY;
    for (int i = 0; i < count; i++) {
      int delay = recent.get(i).delayMicros();
      if (queue + (delay - last) < threshold) {
        return null;
      }
      leastRise = i == 0 ? leastRise : Math.min(leastRise, delay - recent.get(i - 1).delayMicros());
    }
    double loss = Sample.loss(recent);
    // What a full queue dropped earlier is not usual either.
    List<Sample> unqueued =
        before.stream().filter(each -> queue + (each.delayMicros() - last) < threshold).toList();
    double usual = Sample.loss(unqueued);
    boolean grows =
        leastRise > LEAST_RISE_MICROS && last - recent.get(0).delayMicros() > threshold / 4;
    double chance = Math.sqrt(usual * (1 - usual) / recent.stream().mapToInt(Sample::sent).sum());
    boolean overflows = loss > usual + OVERFLOW_LOSS + 3 * chance && leastRise > -threshold;
    if (!grows && !overflows) {
      return null;
    }
    double delivered =
        recent.stream().mapToDouble(Sample::bits).sum()
            / recent.stream().mapToDouble(Sample::seconds).sum();
    return new Overuse(
        Overuse.Sign.QUEUE,
        delivered / (1 - Math.min(loss, Sample.randomLoss(unqueued, 0))),
        recent.stream().mapToDouble(Sample::sentRate).sum() / count,
        recent.get(0).batch(),
        recent.get(count - 1).batch(),
        loss,
        usual);
  }

  /** Delays wrap, so each is taken relative to the last. */
  private static double lastQueueMicros(History history) {
    int last = history.last(1).get(0).delayMicros();
    return history.last(history.fresh()).stream()
        .mapToInt(sample -> last - sample.delayMicros())
        .max()
        .orElse(0);
  }

  private static double thresholdMicros(List<Sample> before) {
    return MIN_QUEUE_MICROS + JITTER_MARGIN * jitterMicros(before);
  }

  /**
   * Returns the median change of the delay. The last one is left out, since a queue began there.
   */
  private static double jitterMicros(List<Sample> samples) {
    double[] changes =
        IntStream.range(1, samples.size() - 1)
            .mapToDouble(i -> samples.get(i).delayMicros() - samples.get(i - 1).delayMicros())
            .map(Math::abs)
            .sorted()
            .toArray();
    return changes.length == 0 ? 0 : changes[changes.length / 2];
  }
}
