package io.mendcast.sender.start;

import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.message.TopUp;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * The packets that a quick start may yet be made of, and the places among them where one begins.
 */
final class KeptStream {
  /** Three seconds at 33 Mbit/s. A receiver's outputs queue 16 MB, and get this much at once. */
  static final int MAX_BYTES = 12 << 20;

  /** A player must decode this much before it shows the present, or stays this far behind. */
  static final long MAX_BACKLOG_NANOS = 5_000_000_000L;

  /** A key frame that is due this soon is better than the whole GOP before it. */
  private static final long SOON_NANOS = 100_000_000;

  /** The position of the packet with the tables, and when the key frame after them was sent. */
  record Start(long position, long nanos) {}

  /** {@code bytesBefore} counts the payloads of the whole stream before it. */
  private record Kept(Packet packet, long bytesBefore, long nanos) {}

  private final Deque<Start> starts = new ArrayDeque<>();

  /** Those before {@link #first} are no longer kept, and are removed many at a time. */
  private final List<Kept> packets = new ArrayList<>();

  private long first;
  private long end;
  private long endBytes;
  private long nextStartFrom = Long.MAX_VALUE;
  private long fetchedUntilNanos = Long.MIN_VALUE;

  long end() {
    return end;
  }

  boolean covers(long from, long to) {
    return first <= from && from < to && to <= end;
  }

  Packet get(long position) {
    return kept(position).packet;
  }

  /** Returns the bytes of the payloads in a range that it {@link #covers}. */
  long bytes(long from, long to) {
    return (to == end ? endBytes : kept(to).bytesBefore) - kept(from).bytesBefore;
  }

  /** Returns when a packet was sent. */
  long nanos(long position) {
    return kept(position).nanos;
  }

  void addStart(long position, long nowNanos) {
    if (position >= first && (starts.isEmpty() || position > starts.getLast().position)) {
      starts.add(new Start(position, nowNanos));
    }
  }

  /** Notes that no start which is yet to be found lies before a position. */
  void expectStartsFrom(long position) {
    nextStartFrom = position;
  }

  /** Notes that a receiver may fetch, until then, a start that others have played by now. */
  void expectFetchUntil(long nanos) {
    fetchedUntilNanos = nanos;
  }

  /** Takes the next packet, and lets go of those that no joiner needs. */
  void add(Packet packet, long latencyNanos, long nowNanos) {
    packets.add(new Kept(packet, endBytes, nowNanos));
    end++;
    endBytes += packet.payload().length;
    // A receiver fetches its start within one latency, and began one latency before that.
    long playedNanos = nowNanos - (nowNanos <= fetchedUntilNanos ? 2 : 1) * latencyNanos;
    while (starts.size() > 1) {
      Start oldest = starts.remove();
      if (starts.getFirst().nanos > playedNanos) {
        starts.addFirst(oldest);
        break;
      }
    }
    long needed = Math.min(nextStartFrom, starts.isEmpty() ? end : starts.getFirst().position);
    long from = Math.max(first, Math.min(needed, end));
    while (from < end
        && (bytes(from, end) > MAX_BYTES
            || end - from > TopUp.StartRequest.MAX_PACKETS
            || nanos(from) < playedNanos - MAX_BACKLOG_NANOS)) {
      from++;
    }
    releaseBefore(from);
  }

  /** Counts the next packet, and keeps nothing. */
  void skip() {
    packets.clear();
    releaseBefore(++end);
  }

  /**
   * Returns the starts before a position, best first. The best is the last one that others have
   * played by now: it can be shown at once, and the stream after it keeps the whole latency for
   * repair. Each later one is shorter, and has to wait for its time.
   */
  List<Start> startsBefore(long position, long latencyNanos, long nowNanos) {
    long playedNanos = nowNanos - latencyNanos;
    List<Start> found = new ArrayList<>();
    for (Start start : starts) {
      if (covers(start.position, position) && start.nanos >= playedNanos - MAX_BACKLOG_NANOS) {
        if (start.nanos <= playedNanos + SOON_NANOS) {
          found.clear();
        }
        found.add(start);
      }
    }
    return found;
  }

  private void releaseBefore(long position) {
    first = position;
    while (!starts.isEmpty() && starts.getFirst().position < first) {
      starts.remove();
    }
    int released = packets.size() - (int) (end - first);
    if (released > packets.size() / 8) {
      packets.subList(0, released).clear();
    }
  }

  private Kept kept(long position) {
    return packets.get(packets.size() - (int) (end - position));
  }
}
