package io.mendcast.sender.stream;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import io.mendcast.fec.Symbol;
import io.mendcast.protocol.message.Beacon;
import org.jspecify.annotations.Nullable;

/**
 * The packets sent lately, by their position in the stream, which counts from 0 and never wraps.
 * Payloads are most of a sender's memory, so they can be let go before the rest.
 */
public final class PacketLog {
  /** A poll's reach, and room for the window that is filling. */
  private static final int CAPACITY = 1 << 16;

  private final @Nullable SentPacket[] ring = new SentPacket[CAPACITY];
  private final @Nullable Symbol[] symbols = new Symbol[CAPACITY];
  private long start;
  private long payloadStart;
  private long end;

  public static int sequence(long position) {
    return (int) position + Beacon.FIRST_SEQUENCE;
  }

  /** Returns the position, nearest to the end, of a sequence number. */
  public long position(int sequence) {
    return end + (sequence - sequence(end));
  }

  public long start() {
    return start;
  }

  /** Returns the first position that still has its payload. */
  public long payloadStart() {
    return payloadStart;
  }

  public long end() {
    return end;
  }

  public SentPacket get(long position) {
    checkArgument(position >= start && position < end, "packet %s is not in the log", position);
    return requireNonNull(ring[slot(position)]);
  }

  /** Returns a packet's payload, tagged with its time on the wire. */
  public Symbol symbol(long position) {
    checkArgument(position >= payloadStart && position < end, "payload %s is not kept", position);
    return requireNonNull(symbols[slot(position)]);
  }

  public void add(Symbol symbol, TsRange carried, long nowNanos) {
    releaseBefore(end + 1 - CAPACITY);
    symbols[slot(end)] = symbol;
    ring[slot(end++)] = new SentPacket(nowNanos, carried);
  }

  /** Returns the position of the first packet sent after a time, or the end. */
  public long firstSentAfter(long nanos) {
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

  public void releasePayloadsBefore(long position) {
    for (; payloadStart < position; payloadStart++) {
      symbols[slot(payloadStart)] = null;
    }
  }

  public void releaseBefore(long position) {
    releasePayloadsBefore(position);
    for (; start < position; start++) {
      ring[slot(start)] = null;
    }
  }

  private static int slot(long position) {
    return (int) position & (CAPACITY - 1);
  }
}
