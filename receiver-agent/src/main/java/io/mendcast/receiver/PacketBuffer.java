package io.mendcast.receiver;

import io.mendcast.protocol.message.Packet;
import java.util.AbstractList;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The packets from a little before the playout point to the newest that the sender has announced.
 * Positions are sequence numbers unwrapped to 64 bits. The ring grows with the stream's rate.
 */
final class PacketBuffer {
  /** About 180 MB when full: over 4 s at 300 Mbit/s, or a minute at 20. */
  static final int MAX_PACKETS = 1 << 17;

  /** Longer than a usual burst of loss. It bounds the work for each datagram. */
  private static final int MAX_REDATED = 64;

  private @Nullable Packet[] packets = new Packet[64];

  /**
   * When each packet was sent. A missing one has the time of the datagram that showed it to be
   * missing, since it was sent no later.
   */
  private long[] senderNanos = new long[64];

  /** Which were missing when their time came, whether or not they have arrived since. */
  private boolean[] leftOut = new boolean[64];

  private long forgottenLoss = Long.MIN_VALUE;
  private long start;
  private long end;

  PacketBuffer(long start) {
    this.start = start;
    this.end = start;
  }

  long start() {
    return start;
  }

  long end() {
    return end;
  }

  long position(int sequence) {
    return end + (sequence - (int) end);
  }

  boolean covers(long position) {
    return position >= start && position < end;
  }

  boolean isMissing(long position) {
    return covers(position) && packets[slot(position)] == null;
  }

  /** Returns whether a packet is missing, or came too late to be played. */
  boolean isLost(long position) {
    return covers(position) && (packets[slot(position)] == null || leftOut[slot(position)]);
  }

  /**
   * Returns whether any packet between two positions {@link #isLost}, or was when it was released.
   */
  boolean hasLoss(long from, long to) {
    return (from < start && forgottenLoss > Long.MIN_VALUE && forgottenLoss >= from)
        || LongStream.range(Math.max(from, start), to).anyMatch(this::isLost);
  }

  void markLeftOut(long position) {
    leftOut[slot(position)] = true;
  }

  @Nullable Packet get(long position) {
    return covers(position) ? packets[slot(position)] : null;
  }

  /** Returns the packets between two positions, as they are whenever the list is read. */
  List<@Nullable Packet> view(long from, long to) {
    return new AbstractList<>() {
      @Override
      public @Nullable Packet get(int index) {
        return PacketBuffer.this.get(from + index);
      }

      @Override
      public int size() {
        return (int) (to - from);
      }
    };
  }

  long senderNanos(long position) {
    return senderNanos[slot(position)];
  }

  /** Fills a place that {@link #isMissing}. */
  void put(long position, Packet packet, long sentNanos) {
    int slot = slot(position);
    packets[slot] = packet;
    senderNanos[slot] = Math.min(senderNanos[slot], sentNanos);
  }

  /** Adds empty places up to {@code newEnd}, which is at most MAX_PACKETS past the start. */
  void extendTo(long newEnd, long revealedNanos) {
    while (newEnd - start > packets.length) {
      grow();
    }
    // A heartbeat may have shown a later time than packets that waited for a narrow link bear.
    for (long lost = end - 1; lost >= end - MAX_REDATED && isMissing(lost); lost--) {
      senderNanos[slot(lost)] = Math.min(senderNanos[slot(lost)], revealedNanos);
    }
    for (; end < newEnd; end++) {
      senderNanos[slot(end)] = revealedNanos;
    }
  }

  /** Adds a packet before the start, which must be less than MAX_PACKETS before the end. */
  void prepend(Packet packet, long sentNanos) {
    if (end - start == packets.length) {
      grow();
    }
    start--;
    packets[slot(start)] = packet;
    senderNanos[slot(start)] = sentNanos;
  }

  /** Forgets all before {@code newStart}, which may lie past the end. */
  void releaseBefore(long newStart) {
    for (long limit = Math.min(newStart, end); start < limit; start++) {
      packets[slot(start)] = null;
      forgottenLoss = leftOut[slot(start)] ? start : forgottenLoss;
      leftOut[slot(start)] = false;
    }
    start = Math.max(start, newStart);
    end = Math.max(end, start);
  }

  private void grow() {
    int capacity = packets.length * 2;
    @Nullable Packet[] morePackets = new Packet[capacity];
    long[] moreNanos = new long[capacity];
    boolean[] moreLeftOut = new boolean[capacity];
    for (long position = start; position < end; position++) {
      int slot = (int) position & (capacity - 1);
      morePackets[slot] = packets[slot(position)];
      moreNanos[slot] = senderNanos[slot(position)];
      moreLeftOut[slot] = leftOut[slot(position)];
    }
    packets = morePackets;
    senderNanos = moreNanos;
    leftOut = moreLeftOut;
  }

  private int slot(long position) {
    return (int) position & (packets.length - 1);
  }
}
