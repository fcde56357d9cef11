package io.mendcast.receiver;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Packet;
import java.util.Queue;

/** Puts packets out in order, each at its time plus the latency, and leaves out what is missing. */
final class Playout {
  /** Played packets still help to decode later ones; a codeword spans fewer than this. */
  private static final int MAX_HISTORY = 2048;

  private final PacketBuffer buffer;
  private final PlayoutClock clock;
  private final LossMeter meter;
  private final Counters counters;
  private final long latencyNanos;
  private long head;

  Playout(
      PacketBuffer buffer,
      PlayoutClock clock,
      LossMeter meter,
      Counters counters,
      long latencyNanos) {
    this.buffer = buffer;
    this.clock = clock;
    this.meter = meter;
    this.counters = counters;
    this.latencyNanos = latencyNanos;
    head = buffer.start();
  }

  /** Returns the position of the next packet to be played or left out. */
  long head() {
    return head;
  }

  long nextWakeNanos() {
    return head < buffer.end() ? dueNanos(head) : Engine.NEVER;
  }

  void play(long nowNanos, Queue<Packet> output) {
    for (; head < buffer.end() && dueNanos(head) <= nowNanos; head++) {
      Packet packet = buffer.get(head);
      meter.played(packet != null);
      if (packet == null) {
        counters.leftOut++;
      } else {
        counters.played++;
        counters.bytesPlayed += packet.payload().length;
        output.add(packet);
      }
    }
    long keep = Math.max(buffer.start(), head - MAX_HISTORY);
    while (keep < head && dueNanos(keep) + latencyNanos < nowNanos) {
      keep++;
    }
    buffer.releaseBefore(keep);
  }

  /** Gives up everything before a position, played or not. */
  void abandonBefore(long position) {
    counters.leftOut += Math.max(0, position - head);
    head = Math.max(head, position);
    buffer.releaseBefore(position);
  }

  private long dueNanos(long position) {
    return clock.localNanos(buffer.senderNanos(position)) + latencyNanos;
  }
}
