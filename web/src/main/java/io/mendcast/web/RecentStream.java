package io.mendcast.web;

import io.mendcast.transport.http.Reply;
import java.time.InstantSource;
import java.util.List;

/** What is kept of a stream for its players. It is for the port's thread. */
final class RecentStream {
  /** After this much silence, what is kept is no longer offered as live. */
  private static final long STALE_NANOS = 10_000_000_000L;

  /**
   * A new player that asks for a key frame costs all viewers some of their picture. One that does
   * not must decode up to this much first.
   */
  static final long RECENT_NANOS = 10_000_000_000L;

  /** What HLS must keep of 50 Mbit/s, unless the heap is small. */
  private static final long HLS_BYTES = Math.min(128 << 20, Runtime.getRuntime().maxMemory() / 3);

  private final LatestGop gop = new LatestGop();
  private final SegmentWindow window = new SegmentWindow(HLS_BYTES);
  private final SegmentCutter segments;
  private final KeyFramePace pace;
  private final PieceCutter cutter = new PieceCutter(new Keeping());
  private boolean begun;
  private long lastNanos;

  /** The first segment that a new player may get. */
  private long firstLiveSegment;

  RecentStream(InstantSource calendar, KeyFramePace pace) {
    segments = new SegmentCutter(calendar, window::add);
    this.pace = pace;
  }

  void observe(byte[] bytes, long nowNanos) {
    if (begun && !isLive(nowNanos)) {
      observeBreak(nowNanos);
    }
    begun = true;
    lastNanos = nowNanos;
    cutter.accept(bytes, nowNanos);
  }

  /** Hears that the bytes which follow are of another stream. */
  void observeBreak(long nowNanos) {
    cutter.acceptBreak(nowNanos);
    firstLiveSegment = isLive(nowNanos) ? firstLiveSegment : segments.number();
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

  /** Answers an HLS player that is under way. */
  Reply hlsFile(String name, long nowNanos) {
    return Hls.file(window, name, nowNanos);
  }

  /** Returns the segments that a new player may start at. */
  List<Segment> liveSegments(long nowNanos) {
    return isLive(nowNanos)
        ? window.listed(nowNanos).stream()
            .filter(each -> each.number() >= firstLiveSegment)
            .toList()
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

  private final class Keeping implements PieceCutter.Sink {
    @Override
    public void accept(Piece piece, long nowNanos) {
      gop.add(piece);
      if (segments.add(piece, nowNanos)) {
        pace.handleSegment(cutter.keyFrameNanos());
      }
    }

    @Override
    public void acceptBreak(long nowNanos) {
      segments.breakTimeline(nowNanos);
    }
  }
}
