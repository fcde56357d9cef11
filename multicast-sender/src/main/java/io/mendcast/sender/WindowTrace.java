package io.mendcast.sender;

import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.ts.Content;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.Subset;
import io.mendcast.protocol.message.Summary.Entry;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What became of one window's packets at the receivers that reported on it.
 *
 * <p>A receiver that has recovered everything says nothing. So parity over a packet is taken to
 * have mended it, until a report says otherwise.
 */
final class WindowTrace {
  /** Beyond this many receivers, those that spoke first stand for the rest. */
  static final int MAX_ROWS = 256;

  /** One receiver's losses, by their place in the window. */
  static final class Row {
    final BitSet reported = new BitSet();
    final BitSet missing = new BitSet();
    Reception reception = Reception.UNMEASURED;

    /** The receiver itself, or the proxy that spoke for it. */
    long speaker;

    /** How many receivers have these very losses. */
    int count;

    /** Whether it reported on the whole window after the next one had closed. */
    boolean confirmed;
  }

  /** In decode order, with the packets that carry each. */
  final Map<Frame, BitSet> frames = new LinkedHashMap<>();

  final Map<Long, Row> rows = new HashMap<>();
  final long closedNanos;

  /** Whether some who lacked a packet went unheard, so that silence proves nothing. */
  boolean sampled;

  private final long number;
  private final long start;
  private final char[] kinds;
  private final BitSet covered = new BitSet();
  private int parity;

  WindowTrace(long number, long start, long end, PacketLog log, Frames all, long nowNanos) {
    this.number = number;
    this.start = start;
    closedNanos = nowNanos;
    kinds = new char[(int) (end - start)];
    for (int i = 0; i < kinds.length; i++) {
      int place = i;
      SentPacket packet = log.get(start + i);
      kinds[i] = Arrays.asList(packet.contents()).contains(Content.AUDIO) ? 'A' : '-';
      all.forEachIn(packet, frame -> add(frame, place));
    }
  }

  int packets() {
    return kinds.length;
  }

  /**
   * Takes a receiver's losses among the packets from position {@code from} up to {@code to}.
   *
   * @param current whether they reflect all parity sent
   */
  void handleLosses(Entry entry, long speaker, long from, long to, boolean current) {
    int first = (int) Math.max(0, Math.min(kinds.length, from - start));
    int end = (int) Math.max(0, Math.min(kinds.length, to - start));
    if (first >= end) {
      return;
    }
    boolean confirms = current && first == 0 && to > start + kinds.length;
    if (!rows.containsKey(entry.receiver()) && rows.size() >= (confirms ? 2 : 1) * MAX_ROWS) {
      sampled = true;
      return;
    }
    Row row = rows.computeIfAbsent(entry.receiver(), unused -> new Row());
    row.reception = entry.reception();
    row.speaker = speaker;
    row.count = entry.count();
    row.confirmed |= confirms;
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

  void handleParity(Subset subset, PacketLog log) {
    BitSet members = new BitSet();
    long newest = 0;
    for (int column = 0; column < subset.size(); column++) {
      long position = log.position(subset.sequence(column));
      newest = Math.max(newest, position);
      if (holds(position)) {
        members.set((int) (position - start));
      }
    }
    parity += holds(newest) ? 1 : 0;
    if (!members.isEmpty()) {
      covered.or(members);
      rows.values().forEach(row -> row.missing.andNot(members));
    }
  }

  SenderView.Window view(List<SenderView.Peer> receivers, boolean open) {
    List<String> losses =
        receivers.stream()
            .map(peer -> rows.getOrDefault(peer.id(), new Row()))
            .map(row -> new String(mark(mark(blank(), row.reported, 'o'), row.missing, 'x')))
            .toList();
    return new SenderView.Window(
        number, open, parity, new String(kinds), new String(mark(blank(), covered, '#')), losses);
  }

  /** A packet that touches several frames shows as the least predicted of them. */
  private void add(Frame frame, int place) {
    frames.computeIfAbsent(frame, unused -> new BitSet()).set(place);
    if (kinds[place] != 'I' && (kinds[place] != 'P' || frame.type() == FrameType.I)) {
      kinds[place] = frame.type().name().charAt(0);
    }
  }

  private boolean holds(long position) {
    return position >= start && position < start + kinds.length;
  }

  private char[] blank() {
    char[] marks = new char[kinds.length];
    Arrays.fill(marks, '-');
    return marks;
  }

  private static char[] mark(char[] marks, BitSet places, char mark) {
    places.stream().forEach(place -> marks[place] = mark);
    return marks;
  }
}
