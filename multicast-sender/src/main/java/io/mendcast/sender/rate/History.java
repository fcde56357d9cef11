package io.mendcast.sender.rate;

import java.util.ArrayList;
import java.util.List;

/**
 * One receiver's latest samples, oldest first. Those from after the last cut of the rate are
 * <i>fresh</i>, and only they can call for another. The rest show what is usual.
 */
final class History {
  /** Ten seconds. More is steadier, and fewer gets used to a changed path sooner. */
  private static final int MAX_SAMPLES = 100;

  private final List<Sample> samples = new ArrayList<>();
  private int fresh;

  /** Returns false for a copy, or one that was overtaken. */
  boolean add(Sample sample) {
    if (!samples.isEmpty() && sample.batch() <= samples.get(samples.size() - 1).batch()) {
      return false;
    }
    samples.add(sample);
    if (samples.size() > MAX_SAMPLES) {
      samples.remove(0);
    }
    fresh = Math.min(fresh + 1, samples.size());
    return true;
  }

  int fresh() {
    return fresh;
  }

  List<Sample> last(int count) {
    return samples.subList(samples.size() - count, samples.size());
  }

  /** Returns all but the last so many. */
  List<Sample> before(int count) {
    return samples.subList(0, samples.size() - count);
  }

  /** Notes a cut, for an overuse that began at this batch and so was not usual. */
  void handleCut(long firstBatch) {
    samples.removeIf(sample -> sample.batch() >= firstBatch);
    fresh = 0;
  }

  /** Takes the fresh samples for what is usual from now on. */
  void getUsedToFresh() {
    before(fresh).clear();
    fresh = 0;
  }
}
