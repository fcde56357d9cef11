package io.mendcast.web;

import static io.mendcast.web.Piece.TICKS_A_SECOND;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * The recent stream as HLS segments. They begin at key frames where those come often enough, and
 * otherwise at any frame, since a player's delay is three times the length of a segment.
 */
final class Segments {
  /** No segment's length, rounded, may be more than this (RFC 8216, 4.3.3.1). */
  static final int TARGET_SECONDS = 2;

  /** Room for a GOP of 10 s and a player's three segments, at 16 Mbit/s. */
  static final int MAX_BYTES = 32 << 20;

  /** With a player that has fallen behind, that takes this many segments of 2 s. */
  static final int MAX_SEGMENTS = 16;

  private static final int MAX_SEGMENT_BYTES = MAX_BYTES / 4;

  /** A little under a second, so that a GOP of one second is always a segment. */
  private static final long MIN_TICKS = TICKS_A_SECOND * 9 / 10;

  private static final long TARGET_TICKS = TARGET_SECONDS * TICKS_A_SECOND;
  private static final long MAX_TICKS = TARGET_TICKS + TICKS_A_SECOND * 49 / 100;

  /** Timestamps have 33 bits, and wrap. */
  private static final long TICKS_MASK = (1L << 33) - 1;

  /**
   * A part of the stream that starts with the program tables.
   *
   * @param timeline counts the jumps of the timestamps before it
   */
  record Segment(
      long number, long timeline, boolean startsAtKey, long ticks, int size, List<byte[]> body) {
    double seconds() {
      return (double) ticks / TICKS_A_SECOND;
    }
  }

  private final Deque<Segment> complete = new ArrayDeque<>();
  private int completeBytes;
  private long nextNumber;
  private long timeline;

  // Of the segment that is being gathered.
  private final List<byte[]> body = new ArrayList<>();
  private boolean startsAtKey;
  private long ticks;
  private int size;

  /** The time of the last frame, or -1, and the step that led to it. */
  private long frameTicks = -1;

  private long stepTicks = 1;

  Segments(long firstNumber) {
    nextNumber = firstNumber;
  }

  void add(Piece piece) {
    boolean key = piece.kind() == Piece.Kind.KEY_FRAME;
    if (piece.kind() != Piece.Kind.REST) {
      advanceTo(piece.ticks(), key);
    } else if (frameTicks < 0) {
      return;
    }
    if (size + piece.bytes().length > MAX_SEGMENT_BYTES) {
      finishSegment();
    }
    if (body.isEmpty()) {
      startsAtKey = key;
      piece.tables().forEach(this::append);
    }
    append(piece.bytes());
  }

  /** Returns the segments that are kept, oldest first. Their numbers leave no gap. */
  List<Segment> list() {
    return List.copyOf(complete);
  }

  /** Returns the number of the segment after the one that is being gathered. */
  long numberAfterCurrent() {
    return nextNumber + 1;
  }

  /** Accounts for the frame before, and ends the segment if the new frame should begin one. */
  private void advanceTo(long newTicks, boolean key) {
    long step = (newTicks - frameTicks) & TICKS_MASK;
    boolean isFirst = frameTicks < 0;
    frameTicks = newTicks;
    if (isFirst) {
      return;
    }
    // Where B frames have no decoding time, the times go back a little.
    if (step > TICKS_MASK - TICKS_A_SECOND / 4) {
      ticks -= TICKS_MASK + 1 - step;
      return;
    }
    boolean jumps = step > MAX_TICKS;
    stepTicks = jumps ? stepTicks : step;
    ticks += stepTicks;
    if (jumps || ticks >= TARGET_TICKS || (key && (ticks >= MIN_TICKS || !startsAtKey))) {
      finishSegment();
    }
    timeline += jumps ? 1 : 0;
  }

  private void append(byte[] bytes) {
    body.add(bytes);
    size += bytes.length;
  }

  private void finishSegment() {
    long length = Math.max(TICKS_A_SECOND / 100, Math.min(ticks, MAX_TICKS));
    complete.add(new Segment(nextNumber++, timeline, startsAtKey, length, size, List.copyOf(body)));
    completeBytes += size;
    body.clear();
    ticks = 0;
    size = 0;
    while (completeBytes > MAX_BYTES || complete.size() > MAX_SEGMENTS) {
      completeBytes -= complete.removeFirst().size();
    }
  }
}
