package io.mendcast.sender.damage;

import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.ts.Content;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.Summary.Entry;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.SentFrames;
import io.mendcast.sender.stream.SentPacket;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * What became of one window's packets at the receivers that reported on it. Packets are numbered by
 * their place in the window.
 *
 * <p>A receiver that has recovered everything says nothing. So parity over a packet is taken to
 * have mended it, until a report says otherwise.
 */
public final class WindowLosses {
  /** Beyond this many receivers, those that spoke first stand for the rest. */
  static final int MAX_RECEIVERS = 256;

  /** One receiver's losses. */
  public static final class Row {
    private final BitSet reported = new BitSet();
    final BitSet missing = new BitSet();
    private Reception reception = Reception.UNMEASURED;
    private long speaker;

    /** How many receivers have these very losses; 0 if it has not reported. */
    int count;

    /** Whether it reported on the whole window after the next one had closed. */
    boolean complete;

    /** Returns the packets that it has said at some time that it lacks. */
    public IntStream reported() {
      return reported.stream();
    }

    /** Returns the packets that it is taken to lack now. */
    public IntStream missing() {
      return missing.stream();
    }

    public Reception reception() {
      return reception;
    }

    /** Returns its own id, or that of the proxy that spoke for it. */
    public long speaker() {
      return speaker;
    }
  }

  private final long number;
  private final long start;
  private final int packets;
  private final long closedNanos;
  private final Map<Frame, BitSet> frames = new LinkedHashMap<>();
  private final BitSet audio = new BitSet();
  private final Map<Long, Row> rows = new HashMap<>();
  private final BitSet covered = new BitSet();
  private int parity;
  private boolean sampled;

  WindowLosses(long number, long start, long end, PacketLog log, SentFrames all, long nowNanos) {
    this.number = number;
    this.start = start;
    packets = (int) (end - start);
    closedNanos = nowNanos;
    for (int i = 0; i < packets; i++) {
      int place = i;
      SentPacket packet = log.get(start + i);
      audio.set(i, Arrays.asList(packet.contents()).contains(Content.AUDIO));
      all.forEachIn(packet, frame -> frames.computeIfAbsent(frame, key -> new BitSet()).set(place));
    }
  }

  /**
   * Takes a receiver's losses among the packets from position {@code from} up to {@code to}.
   *
   * @param current whether they reflect all parity sent
   */
  void handleLosses(Entry entry, long speaker, long from, long to, boolean current) {
    int first = (int) Math.max(0, Math.min(packets, from - start));
    int end = (int) Math.max(0, Math.min(packets, to - start));
    if (first >= end) {
      return;
    }
    boolean complete = current && first == 0 && to > start + packets;
    if (!rows.containsKey(entry.receiver()) && rows.size() >= (complete ? 2 : 1) * MAX_RECEIVERS) {
      sampled = true;
      return;
    }
    Row row = rows.computeIfAbsent(entry.receiver(), unused -> new Row());
    row.reception = entry.reception();
    row.speaker = speaker;
    row.count = entry.count();
    row.complete |= complete;
    if (current) {
      row.missing.clear(first, end);
    }
    BitSet lost = entry.lack().lost();
    int offset = (int) (start - from);
    for (int bit = lost.nextSetBit(first + offset);
        bit >= 0 && bit < end + offset;
        bit = lost.nextSetBit(bit + 1)) {
      row.reported.set(bit - offset);
      if (current) {
        row.missing.set(bit - offset);
      }
    }
  }

  /** Takes a row of parity over the packets at these positions, of which the newest is given. */
  void handleParity(long[] positions, long newest) {
    BitSet members = new BitSet();
    for (long position : positions) {
      if (overlaps(position, position)) {
        members.set((int) (position - start));
      }
    }
    parity += overlaps(newest, newest) ? 1 : 0;
    covered.or(members);
    rows.values().forEach(row -> row.missing.andNot(members));
  }

  boolean overlaps(long firstPosition, long lastPosition) {
    return lastPosition >= start && firstPosition < start + packets;
  }

  void forget(long receiver) {
    rows.remove(receiver);
  }

  void markSampled() {
    sampled = true;
  }

  /** Returns whether some who lacked a packet went unheard. */
  boolean isSampled() {
    return sampled;
  }

  /** Counts from 1. */
  public long number() {
    return number;
  }

  public int packets() {
    return packets;
  }

  public long closedNanos() {
    return closedNanos;
  }

  /** Returns the frames in decode order, with the packets that carry each. */
  public Map<Frame, BitSet> frames() {
    return Collections.unmodifiableMap(frames);
  }

  /** Returns the packets that carry sound. */
  public IntStream audio() {
    return audio.stream();
  }

  /** Returns the packets that some parity covers. */
  public IntStream covered() {
    return covered.stream();
  }

  /** Returns the rows of parity whose newest packet is in this window. */
  public int parity() {
    return parity;
  }

  /** Returns the losses of those that reported, by receiver id. */
  public Map<Long, Row> receivers() {
    return Collections.unmodifiableMap(rows);
  }

  /** Returns a receiver's losses: none if it has not reported. */
  public Row row(long receiver) {
    Row row = rows.get(receiver);
    return row == null ? new Row() : row;
  }
}
