package io.mendcast.web;

import java.util.List;

/** What is kept of a stream for its players. Only the port's thread uses it. */
final class RecentStream {
  /** After this much silence, what is kept is no longer offered as live. */
  private static final long STALE_NANOS = 10_000_000_000L;

  /**
   * A new player that asks for a key frame costs all viewers some of their picture. One that does
   * not must decode up to this much first.
   */
  static final long RECENT_NANOS = 10_000_000_000L;

  private final LatestGop gop = new LatestGop();
  private final Segments segments;
  private final PieceCutter cutter = new PieceCutter(this::keep);
  private boolean begun;
  private long lastNanos;

  /** The first segment that a new player may get. */
  private long firstLiveSegment;

  RecentStream(long firstSegmentNumber) {
    segments = new Segments(firstSegmentNumber);
  }

  void observe(byte[] bytes, long nowNanos) {
    boolean resumes = begun && !isLive(nowNanos);
    begun = true;
    lastNanos = nowNanos;
    cutter.accept(bytes, nowNanos);
    if (resumes) {
      firstLiveSegment = segments.numberAfterCurrent();
    }
  }

  /**
   * Returns the tables, and the stream from the last key frame on.
   *
   * @param senderPresent whether the sender is still heard. If so, silence is a picture that stands
   *     still, however long it lasts.
   */
  List<byte[]> past(long nowNanos, boolean senderPresent) {
    return isLive(nowNanos) || (begun && senderPresent) ? gop.upTo(cutter.pending()) : List.of();
  }

  /** Returns the tables, and the frame that is coming in. */
  List<byte[]> present() {
    return new LatestGop().upTo(cutter.pending());
  }

  /** Tells whether the past begins at a key frame from which a player soon catches up. */
  boolean hasRecentKeyFrame(long nowNanos) {
    return (cutter.isInKeyFrame() || gop.startsAtKey())
        && nowNanos - cutter.keyFrameNanos() < RECENT_NANOS;
  }

  /** Returns all segments that are kept, for a player that is under way. */
  List<Segments.Segment> segments() {
    return segments.list();
  }

  /** Returns the segments that a new player may start at. */
  List<Segments.Segment> liveSegments(long nowNanos) {
    return isLive(nowNanos)
        ? segments().stream().filter(each -> each.number() >= firstLiveSegment).toList()
        : List.of();
  }

  Tracks tracks() {
    return cutter.tracks();
  }

  boolean isUnreadable() {
    return cutter.isUnreadable();
  }

  private boolean isLive(long nowNanos) {
    return begun && nowNanos - lastNanos < STALE_NANOS;
  }

  private void keep(Piece piece) {
    gop.add(piece);
    segments.add(piece);
  }
}
