package io.mendcast.web;

import static io.mendcast.web.Piece.TICKS_A_SECOND;
import static io.mendcast.web.Piece.TICKS_MASK;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjLongConsumer;

/**
 * Gathers pieces into segments. They begin at key frames where those come often enough, and
 * otherwise at any frame, since a player's delay is three times the length of a segment.
 */
final class SegmentCutter {
  /** Two seconds at 64 Mbit/s. It bounds a segment of a stream whose clock stands still. */
  static final int MAX_SEGMENT_BYTES = 16 << 20;

  /** A little under a second, so that a GOP of one second is always a segment. */
  private static final long MIN_TICKS = TICKS_A_SECOND * 9 / 10;

  private static final long TARGET_TICKS = Segment.TARGET_SECONDS * TICKS_A_SECOND;
  private static final long MAX_TICKS = TARGET_TICKS + TICKS_A_SECOND * 49 / 100;

  /** Playlists state lengths in milliseconds. What is left over counts for the next segment. */
  private static final long MILLI_TICKS = TICKS_A_SECOND / 1000;

  /** Times go back by less where B frames have no decoding time, or sound has run ahead. */
  private static final long MAX_BACK_TICKS = TICKS_A_SECOND * 6 / 10;

  private static final Instant NUMBERS_BEGIN = Instant.parse("2026-01-01T00:00:00Z");

  /** Some players fail at 2^31. This is reached in 2057, and leaves years of segments below it. */
  private static final long FIRST_NUMBERS = 2_000_000_000;

  private final InstantSource calendar;
  private final ObjLongConsumer<Segment> sink;

  // Of the segment that is being gathered.
  private final List<byte[]> body = new ArrayList<>();
  private long number;
  private long timeline;
  private boolean startsTimeline = true;
  private boolean startsAtKey;
  private Instant time = Instant.EPOCH;
  private long ticks;
  private int size;

  /** The time of the last frame, or -1, and the step that led to it. */
  private long frameTicks = -1;

  private long stepTicks = 1;

  /** The sink takes each segment, with the time at which it was complete. */
  SegmentCutter(InstantSource calendar, ObjLongConsumer<Segment> sink) {
    this.calendar = calendar;
    this.sink = sink;
    // Both numbers must go on rising when the receiver is restarted (RFC 8216, 6.2.2). So they
    // start from a count of half seconds, which rises faster than segments come.
    long halfSeconds = Duration.between(NUMBERS_BEGIN, calendar.instant()).toMillis() / 500;
    number = 1 + Math.max(0, halfSeconds) % FIRST_NUMBERS;
    timeline = number;
  }

  /** Tells whether the piece has begun a segment at a key frame. */
  boolean add(Piece piece, long nowNanos) {
    boolean key = piece.kind() == Piece.Kind.KEY_FRAME;
    if (piece.kind() != Piece.Kind.REST) {
      advanceTo(piece.ticks(), key, nowNanos);
    } else if (frameTicks < 0) {
      return false;
    }
    if (size + piece.bytes().length > MAX_SEGMENT_BYTES) {
      finishSegment(nowNanos);
    }
    boolean begins = body.isEmpty();
    if (begins) {
      startsAtKey = key;
      Instant now = calendar.instant();
      time = startsTimeline && now.isAfter(time) ? now : time;
      piece.tables().forEach(this::append);
    }
    append(piece.bytes());
    return begins && key;
  }

  /** Ends the segment. The next frame begins a timeline, however well its timestamp follows on. */
  void breakTimeline(long nowNanos) {
    if (frameTicks >= 0) {
      ticks += stepTicks;
      finishSegment(nowNanos);
      timeline++;
      startsTimeline = true;
      frameTicks = -1;
    }
  }

  /** Returns the number of the segment that is being gathered. */
  long number() {
    return number;
  }

  /** Accounts for the frame before, and ends the segment if the new frame should begin one. */
  private void advanceTo(long newTicks, boolean key, long nowNanos) {
    long step = (newTicks - frameTicks) & TICKS_MASK;
    if (frameTicks >= 0 && step > TICKS_MASK - MAX_BACK_TICKS) {
      ticks -= TICKS_MASK + 1 - step;
    } else if (frameTicks < 0 || step > MAX_TICKS) {
      breakTimeline(nowNanos);
    } else {
      stepTicks = step;
      ticks += step;
      if (isFull() || (key && (ticks >= MIN_TICKS || !startsAtKey))) {
        finishSegment(nowNanos);
      }
    }
    frameTicks = newTicks;
  }

  /** One that begins at a key frame waits for the next as long as it may. */
  private boolean isFull() {
    return ticks + stepTicks > MAX_TICKS || (!startsAtKey && ticks >= TARGET_TICKS);
  }

  private void append(byte[] bytes) {
    body.add(bytes);
    size += bytes.length;
  }

  private void finishSegment(long nowNanos) {
    long exact = Math.max(TICKS_A_SECOND / 100, Math.min(ticks, MAX_TICKS));
    long length = exact - exact % MILLI_TICKS;
    sink.accept(
        new Segment(
            number++, timeline, startsTimeline, startsAtKey, time, length, size, List.copyOf(body)),
        nowNanos);
    time = time.plusNanos(Segment.toNanos(length));
    startsTimeline = false;
    body.clear();
    ticks = exact - length;
    size = 0;
  }
}
