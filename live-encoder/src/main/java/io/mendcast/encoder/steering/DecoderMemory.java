package io.mendcast.encoder.steering;

import io.mendcast.encoder.steering.FramePlan.Reference;
import java.util.Arrays;
import java.util.function.LongPredicate;

/** Follows which frames a decoder holds, and chooses the slot of each new one. */
final class DecoderMemory {
  private static final long EMPTY = -1;

  private final ReferenceLimits limits;

  /** The number of the frame in each long-term slot. */
  private final long[] longTerm;

  private long count;
  private boolean lastWasLongTerm;

  DecoderMemory(ReferenceLimits limits) {
    this.limits = limits;
    longTerm = new long[limits.longTermSlots()];
  }

  boolean holds(Reference frame) {
    Slot slot = frame.slot();
    if (slot.isLongTerm()) {
      return longTerm[slot.longTermIndex()] == frame.number();
    }
    return count - slot.count() <= limits.shortTermSlots();
  }

  /** Returns the slot of a key frame, which empties the memory. */
  Slot restart(long number) {
    Arrays.fill(longTerm, EMPTY);
    return keep(number, longTerm.length > 0 ? 0 : -1);
  }

  /** Returns the slot of a frame that nothing will refer to. */
  Slot discard() {
    return new Slot(count, false, -1);
  }

  /** Returns the slot of a frame that only the next one refers to. */
  Slot keepBriefly(long number) {
    return keep(number, -1);
  }

  /**
   * Returns the slot of a frame that a recovery may return to.
   *
   * @param urgent whether it is still needed after the next frame that is kept
   * @param usable tells by its number whether a frame could still be a reference
   */
  Slot keepLasting(long number, boolean urgent, LongPredicate usable) {
    int oldest = 0;
    long newest = Long.MIN_VALUE / 2;
    for (int index = 0; index < longTerm.length; index++) {
      longTerm[index] = usable.test(longTerm[index]) ? longTerm[index] : EMPTY;
      oldest = longTerm[index] < longTerm[oldest] ? index : oldest;
      newest = longTerm[index] == EMPTY ? newest : Math.max(newest, longTerm[index]);
    }
    // A long-term frame takes the place of the short-term one before it, so there must be one.
    boolean due =
        longTerm.length > 0
            && !lastWasLongTerm
            && (urgent || number - newest >= limits.reach() / longTerm.length);
    return keep(number, due ? oldest : -1);
  }

  private Slot keep(long number, int longTermIndex) {
    lastWasLongTerm = longTermIndex >= 0;
    if (lastWasLongTerm) {
      longTerm[longTermIndex] = number;
    }
    return new Slot(count++, true, longTermIndex);
  }
}
