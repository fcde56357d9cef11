package io.mendcast.sender.rate;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The rate of a link, from the batches that found a queue on it. The link was never idle during
 * such a batch, so it arrived at exactly the link's rate.
 *
 * @param rate in bit/s of Ethernet frames
 * @param queueNanos how long the queue was for the last batch
 */
record QueuedRate(double rate, long queueNanos) {
  /** A batch found a queue if its least delay is this far above the least of all. */
  private static final int QUEUE_MICROS = 8_000;

  /** So many of the latest batches are looked at. More are exacter, and follow a change later. */
  private static final int LATEST = 12;

  private static final int MIN_QUEUED = 3;

  /** Standard deviations by which the loss must exceed the usual, to be the queue's doing. */
  private static final double SIGNIFICANT = 3;

  /** Returns what one receiver's samples show, if they show a queue. */
  static @Nullable QueuedRate in(List<Sample> all) {
    // A longer route makes the delay jump, and must not be taken for a queue.
    int from = all.size();
    while (from > 0 && all.get(from - 1).stallSeconds() == 0) {
      from--;
    }
    List<Sample> samples = all.subList(from, all.size());
    if (samples.isEmpty()) {
      return null;
    }
    // Delays wrap, so each is taken relative to the last.
    int last = samples.get(samples.size() - 1).delayMicros();
    int least = samples.stream().mapToInt(sample -> sample.delayMicros() - last).min().orElse(0);
    List<Sample> queued = new ArrayList<>();
    List<Sample> others = new ArrayList<>(all.subList(0, from));
    for (int i = 0; i < samples.size(); i++) {
      boolean waited = samples.get(i).delayMicros() - last - least > QUEUE_MICROS;
      (waited && i >= samples.size() - LATEST ? queued : others).add(samples.get(i));
    }
    if (queued.size() < MIN_QUEUED) {
      return null;
    }
    // What is lost at random has passed the link, and what a full queue drops has not.
    double loss = Sample.loss(queued);
    double usual = Sample.loss(others);
    double chance = Math.sqrt(loss * (1 - loss) / queued.stream().mapToInt(Sample::sent).sum());
    double passed = loss > usual + SIGNIFICANT * chance ? (1 - loss) / (1 - usual) : 1;
    double bits = passed * queued.stream().mapToDouble(Sample::sentBits).sum();
    return new QueuedRate(
        bits / queued.stream().mapToDouble(Sample::seconds).sum(), -least * 1000L);
  }
}
