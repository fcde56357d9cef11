package io.mendcast.benchmarks.peers;

import io.mendcast.benchmarks.lab.Lan;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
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
      indexes
          .computeIfAbsent(ByteBuffer.wrap(bytes, i * TS_BYTES, TS_BYTES), k -> new ArrayList<>())
          .add(i);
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
        int index = index(ByteBuffer.wrap(recording, at, TS_BYTES), next);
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
   * Returns the index of a packet in the feed. Of equal packets, such as repeated tables, it takes
   * the one nearest to the expected index; a corrupt packet gets the expected index.
   */
  private int index(ByteBuffer packet, int expected) {
    return indexes.getOrDefault(packet, List.of(expected)).stream()
        .reduce((a, b) -> Math.abs(a - expected) < Math.abs(b - expected) ? a : b)
        .orElseThrow();
  }
}
