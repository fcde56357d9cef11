package io.mendcast.web;

import static io.mendcast.web.Piece.TICKS_A_SECOND;

import io.mendcast.transport.socket.RareWarning;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** When segments enter the playlist, leave it, and are forgotten (RFC 8216, 6.2.1 and 6.2.2). */
final class SegmentWindow {
  /** Apple's authoring rule 8.11. */
  private static final int MIN_SEGMENTS = 6;

  /** A player that starts three target durations from the end may fall behind by as much. */
  private static final long USUAL_TICKS = 2 * Segment.HOLD_BACK_TICKS;

  /** It grows to this to hold a key frame for a new player. */
  private static final long LONGEST_TICKS = 28 * TICKS_A_SECOND;

  /** Past this, the playlist is as short as it may be: room for a GOP of 10 s at 16 Mbit/s. */
  static final int LISTED_BYTES = 32 << 20;

  /** Bounds what tiny segments take besides their bytes. */
  private static final int MAX_SEGMENTS = 1024;

  /** A playlist may not change sooner than half a target duration after its last change. */
  private static final long CHANGE_NANOS = Segment.TARGET_SECONDS * 1_000_000_000L / 2;

  private record Removed(Segment segment, long untilNanos) {}

  private final long maxBytes;
  private final RareWarning full = new RareWarning(LoggerFactory.getLogger(SegmentWindow.class));
  private final List<Segment> waiting = new ArrayList<>();
  private final List<Segment> listed = new ArrayList<>();
  private final Deque<Removed> removed = new ArrayDeque<>();

  /** For each listed segment, the longest playlist that players got it in, or 0 if they did not. */
  private final List<Long> longestTicks = new ArrayList<>();

  private long changedNanos;
  private long firstNumber = Long.MAX_VALUE;

  /** It keeps no more bytes than this, whatever was promised to players. */
  SegmentWindow(long maxBytes) {
    this.maxBytes = maxBytes;
  }

  void add(Segment segment, long nowNanos) {
    firstNumber = Math.min(firstNumber, segment.number());
    update(nowNanos);
    if (listed.isEmpty() || nowNanos - changedNanos >= CHANGE_NANOS) {
      changedNanos = nowNanos - CHANGE_NANOS;
    }
    waiting.add(segment);
    update(nowNanos);
    while (Segment.size(kept().toList()) > maxBytes || kept().count() > MAX_SEGMENTS) {
      forgetOldest();
    }
  }

  /** Returns the segments of the playlist, oldest first. Their numbers leave no gap. */
  List<Segment> listed(long nowNanos) {
    update(nowNanos);
    return List.copyOf(listed);
  }

  /** Notes that a player was given these segments, which {@link #listed} has just returned. */
  void handleServed(List<Segment> playlist) {
    long ticks = Segment.ticks(playlist);
    for (Segment segment : playlist) {
      int at = (int) (segment.number() - listed.get(0).number());
      longestTicks.set(at, Math.max(longestTicks.get(at), ticks));
    }
  }

  /** Tells whether a number is from before the receiver was started. */
  boolean isOfEarlierRun(long number) {
    return number < firstNumber;
  }

  Optional<Segment> find(long number) {
    return kept().filter(each -> each.number() == number).findFirst();
  }

  Stream<Segment> kept() {
    return Stream.of(removed.stream().map(Removed::segment), listed.stream(), waiting.stream())
        .flatMap(each -> each);
  }

  private void update(long nowNanos) {
    if (!waiting.isEmpty() && nowNanos - changedNanos >= CHANGE_NANOS) {
      changedNanos += CHANGE_NANOS;
      listed.addAll(waiting);
      waiting.forEach(each -> longestTicks.add(0L));
      waiting.clear();
      while (suffices(listed.subList(1, listed.size()))) {
        removeOldest(nowNanos);
      }
    }
    removed.removeIf(each -> nowNanos - each.untilNanos() > 0);
  }

  private boolean suffices(List<Segment> rest) {
    long ticks = Segment.ticks(rest);
    if (Segment.size(listed) > LISTED_BYTES) {
      return ticks >= Segment.HOLD_BACK_TICKS;
    }
    return rest.size() >= MIN_SEGMENTS
        && ticks >= (Segment.latestStart(rest) >= 0 ? USUAL_TICKS : LONGEST_TICKS);
  }

  /** It stays for its own length and that of the longest playlist with it, if players know it. */
  private void removeOldest(long nowNanos) {
    Segment segment = listed.remove(0);
    long playlistTicks = longestTicks.remove(0);
    if (playlistTicks > 0) {
      // A player learns of the removal only at its next request.
      long ticks = segment.ticks() + playlistTicks + Segment.TARGET_SECONDS * TICKS_A_SECOND;
      removed.add(new Removed(segment, nowNanos + Segment.toNanos(ticks)));
    }
  }

  private void forgetOldest() {
    boolean known = removed.poll() != null;
    if (!known && !listed.isEmpty()) {
      listed.remove(0);
      known = longestTicks.remove(0) > 0;
    } else if (!known) {
      waiting.remove(0);
    }
    if (known) {
      full.log(
          "dropping HLS segments early, since they take over {} MB; a slow player may skip",
          maxBytes >> 20);
    }
  }
}
