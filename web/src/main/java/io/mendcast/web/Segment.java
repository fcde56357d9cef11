package io.mendcast.web;

import java.time.Instant;
import java.util.List;

/**
 * A part of the stream for HLS, which starts with the program tables.
 *
 * @param number its media sequence number
 * @param timeline rises by one at each discontinuity, and is never more than {@code number}
 * @param startsTimeline whether it does not follow on from the segment before, if there was one
 * @param time when it began to be played here
 * @param ticks its length at 90 kHz
 */
record Segment(
    long number,
    long timeline,
    boolean startsTimeline,
    boolean startsAtKey,
    Instant time,
    long ticks,
    int size,
    List<byte[]> body) {
  /** No segment's length, rounded, may be more than this (RFC 8216, 4.3.3.1). */
  static final int TARGET_SECONDS = 2;

  /** Players start this far from the end, and no playlist may be shorter (6.3.3 and 6.2.2). */
  static final long HOLD_BACK_TICKS = 3 * TARGET_SECONDS * Piece.TICKS_A_SECOND;

  static long ticks(List<Segment> segments) {
    return segments.stream().mapToLong(Segment::ticks).sum();
  }

  static long size(List<Segment> segments) {
    return segments.stream().mapToLong(Segment::size).sum();
  }

  static long toNanos(long ticks) {
    return ticks * 100_000 / 9;
  }

  /**
   * Returns the index of the latest segment that a player can start at: one with a key frame, far
   * enough from the end. It is -1 if there is none.
   */
  static int latestStart(List<Segment> segments) {
    long ticks = 0;
    for (int i = segments.size() - 1; i >= 0; i--) {
      ticks += segments.get(i).ticks();
      if (ticks >= HOLD_BACK_TICKS && segments.get(i).startsAtKey()) {
        return i;
      }
    }
    return -1;
  }

  double seconds() {
    return (double) ticks / Piece.TICKS_A_SECOND;
  }
}
