package io.mendcast.web;

import io.mendcast.transport.http.HttpStream;
import java.util.List;

/** What is kept of a stream for its players. Only the port's thread uses it. */
final class RecentStream implements HttpStream.Joining {
  /** After this much silence, what is kept is no longer offered as live. */
  private static final long STALE_NANOS = 10_000_000_000L;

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

  @Override
  public void observe(byte[] bytes, long nowNanos) {
    boolean resumes = begun && !isLive(nowNanos);
    begun = true;
    lastNanos = nowNanos;
    cutter.accept(bytes, nowNanos);
    if (resumes) {
      firstLiveSegment = segments.numberAfterCurrent();
    }
  }

  @Override
  public List<byte[]> past(long nowNanos) {
    return isLive(nowNanos) ? gop.upTo(cutter.pending()) : List.of();
  }

  /** The past has begun at a key frame, so all that follows passes. */
  @Override
  public HttpStream.Gate newGate() {
    return (bytes, nowNanos) -> List.of(bytes);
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
