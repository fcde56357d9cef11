package io.mendcast.benchmarks.peers;

import io.mendcast.benchmarks.lab.Lan;
import io.mendcast.codec.ts.TsPacket;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A clip as a live stream at a constant rate, and what of it a receiver put out in time. The clip
 * loops: a lead-in lets each tool settle, and a lead-out lasts until the clip's last deadline, so
 * that no tool is judged on how it starts or ends.
 */
final class Feed {
  static final int TS_BYTES = 188;
  static final int DATAGRAM_BYTES = 7 * TS_BYTES;

  /** A datagram of plain UDP on the wire. */
  static final int FRAME_BYTES = DATAGRAM_BYTES + Lan.FRAME_HEADER_BYTES;

  /** Allowed on top of the latency, so that a stall of the machine does not count as loss. */
  static final int GRACE_MILLIS = 250;

  /** RIST is the slowest to settle: it sends few requests until it has measured the bit rate. */
  private static final long LEAD_IN_NANOS = 4_000_000_000L;

  /**
   * The clip as a viewer gets it.
   *
   * @param late the share of the clip that was put out, but after its deadline
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  record Timely(byte[] stream, double late) {}

  private final long intervalNanos;
  private final long deadlineNanos;
  private final int clipPackets;
  private final int leadInPackets;
  private final byte[] bytes;
  private final Map<ByteBuffer, List<Integer>> indexes = new HashMap<>();

  Feed(byte[] clip, long intervalNanos, int latencyMillis) {
    this.intervalNanos = intervalNanos;
    deadlineNanos = (latencyMillis + GRACE_MILLIS) * 1_000_000L;
    clipPackets = clip.length / TS_BYTES;
    leadInPackets = (int) (LEAD_IN_NANOS / intervalNanos) * 7;
    int datagrams = (leadInPackets + clipPackets) / 7 + (int) (deadlineNanos / intervalNanos) + 2;
    bytes = new byte[datagrams * DATAGRAM_BYTES];
    for (int i = 0; i < datagrams * 7; i++) {
      int from = Math.floorMod(i - leadInPackets, clipPackets);
      System.arraycopy(clip, from * TS_BYTES, bytes, i * TS_BYTES, TS_BYTES);
      indexes.computeIfAbsent(withoutCounter(bytes, i * TS_BYTES), k -> new ArrayList<>()).add(i);
    }
  }

  byte[] bytes() {
    return bytes;
  }

  long intervalNanos() {
    return intervalNanos;
  }

  int datagramsIn(int millis) {
    return (int) (millis * 1_000_000L / intervalNanos);
  }

  private double datagramsPerSecond() {
    return 1e9 / intervalNanos;
  }

  double seconds() {
    return bytes.length / (double) DATAGRAM_BYTES / datagramsPerSecond();
  }

  /** Returns the rate of the stream as plain UDP, on the wire. */
  double bitsPerSecond() {
    return datagramsPerSecond() * FRAME_BYTES * 8;
  }

  /** Returns the clip's TS packets that a recording of probe.cc has in time, in its order. */
  Timely timely(byte[] recording) {
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    ByteBuffer in = ByteBuffer.wrap(recording);
    int late = 0;
    int next = 0;
    while (in.hasRemaining()) {
      long arrivalNanos = in.getLong();
      int end = in.getChar() + in.position();
      for (int at = in.position(); at + TS_BYTES <= end; at += TS_BYTES) {
        int index = index(recording, at, next);
        next = index + 1;
        if (index < leadInPackets || index >= leadInPackets + clipPackets) {
          continue;
        }
        if (arrivalNanos > index / 7 * intervalNanos + deadlineNanos) {
          late++;
        } else {
          stream.write(recording, at, TS_BYTES);
        }
      }
      in.position(end);
    }
    return new Timely(stream.toByteArray(), (double) late / clipPackets);
  }

  /**
   * Returns the index of a packet in the feed. A sender that drops frames renumbers the continuity
   * counters, so those only decide between packets that are otherwise equal, such as repeated
   * tables. After that it takes the one nearest to the expected index. A packet that is not in the
   * feed gets the expected index.
   */
  private int index(byte[] recording, int at, int expected) {
    int counter = TsPacket.continuity(recording, at);
    return Collections.min(
        indexes.getOrDefault(withoutCounter(recording, at), List.of(expected)),
        Comparator.<Integer, Boolean>comparing(index -> !hasCounter(index, counter))
            .thenComparingInt(index -> Math.abs(index - expected)));
  }

  private boolean hasCounter(int index, int counter) {
    return index < bytes.length / TS_BYTES
        && TsPacket.continuity(bytes, index * TS_BYTES) == counter;
  }

  private static ByteBuffer withoutCounter(byte[] stream, int at) {
    byte[] packet = Arrays.copyOfRange(stream, at, at + TS_BYTES);
    TsPacket.setContinuity(packet, 0, 0);
    return ByteBuffer.wrap(packet);
  }
}
