package io.mendcast.protocol.wire;

/** Which of one speaker's latest counters have been heard. A speaker's counter never wraps. */
final class ReplayWindow {
  /** How far a datagram may be overtaken: 50 ms at 200 Mbit/s, for 128 bytes a speaker. */
  static final int SIZE = 1024;

  private final long[] heard = new long[SIZE / Long.SIZE];
  private int highest = -1;

  /** Returns false for a counter that has been heard, or is too old to tell. */
  boolean isNew(int counter) {
    return counter > highest
        || (highest - counter < SIZE && (heard[word(counter)] & bit(counter)) == 0);
  }

  /** Notes a new counter, once its datagram has proved authentic. */
  void add(int counter) {
    for (int skipped = Math.max(highest + 1, counter - SIZE); skipped < counter; skipped++) {
      heard[word(skipped)] &= ~bit(skipped);
    }
    heard[word(counter)] |= bit(counter);
    highest = Math.max(highest, counter);
  }

  private static int word(int counter) {
    return counter % SIZE / Long.SIZE;
  }

  private static long bit(int counter) {
    return 1L << (counter % Long.SIZE);
  }
}
