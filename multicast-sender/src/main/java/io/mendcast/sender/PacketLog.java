package io.mendcast.sender;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import io.mendcast.codec.ts.Content;
import io.mendcast.fec.Symbol;
import io.mendcast.protocol.message.Beacon;
import org.jspecify.annotations.Nullable;

/**
 * The packets sent lately, by their position in the stream, which counts from 0 and never wraps.
 */
final class PacketLog {
  /** A poll's reach, and room for the window that is filling. */
  private static final int CAPACITY = 1 << 16;

  private final @Nullable SentPacket[] ring = new SentPacket[CAPACITY];
  private long start;
  private long end;
  private long tsCount;

  static int sequence(long position) {
    return (int) position + Beacon.FIRST_SEQUENCE;
  }

  /** Returns the position, nearest to the end, of a sequence number. */
  long position(int sequence) {
    return end + (sequence - sequence(end));
  }

  long start() {
    return start;
  }

  long end() {
    return end;
  }

  SentPacket get(long position) {
    checkArgument(position >= start && position < end, "packet %s is not in the log", position);
    return requireNonNull(ring[slot(position)]);
  }

  void add(Symbol symbol, Content[] contents, long nowNanos) {
    start = Math.max(start, end + 1 - CAPACITY);
    ring[slot(end++)] = new SentPacket(symbol, nowNanos, tsCount, contents);
    tsCount += contents.length;
  }

  /** Returns the position of the first packet sent after a time, or the end. */
  long firstSentAfter(long nanos) {
    long low = start;
    long high = end;
    while (low < high) {
      long middle = (low + high) >>> 1;
      if (get(middle).sentNanos() > nanos) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  void releaseBefore(long position) {
    for (; start < position; start++) {
      ring[slot(start)] = null;
    }
  }

  private static int slot(long position) {
    return (int) position & (CAPACITY - 1);
  }
}
