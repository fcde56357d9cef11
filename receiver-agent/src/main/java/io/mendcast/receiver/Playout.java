package io.mendcast.receiver;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.message.Packet;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Puts a session's packets out in order, each at its time plus the latency. It leaves out what is
 * missing, and tells of the session's start and of each gap.
 */
final class Playout {
  /**
   * So many played packets are kept, since parity needs them to rebuild later ones. No codeword
   * spans more.
   */
  private static final int MAX_HISTORY = 2048;

  /**
   * A compact packet makes up to 9 pieces of output, so a backlog of them is played a part at a
   * time. That bounds the memory that they take.
   */
  private static final int MAX_EXPANDED_EVENTS = 4096;

  private final PacketBuffer buffer;
  private final PlayoutClock clock;
  private final LossMeter meter;
  private final ReceiverCounters counters;
  private final LatencyLimit limit = new LatencyLimit();
  private long latencyNanos;
  private long historyNanos;
  private final boolean midStream;

  /** Null unless the session is compact. */
  private final @Nullable Expansion expansion;

  private long head;

  /** The position after the last packet played. Up to the head, all from here on are left out. */
  private long playedEnd;

  /** The session's first position. Packets before it are those of a quick start. */
  private final long joined;

  /** When those were added. They count as played no earlier. */
  private long prependedNanos = Long.MIN_VALUE;

  private boolean inBacklog;
  private boolean started;
  private long lastSentNanos;

  Playout(
      PacketBuffer buffer,
      PlayoutClock clock,
      LossMeter meter,
      ReceiverCounters counters,
      long latencyNanos,
      boolean midStream,
      boolean compact) {
    this.buffer = buffer;
    this.clock = clock;
    this.meter = meter;
    this.counters = counters;
    this.latencyNanos = latencyNanos;
    this.midStream = midStream;
    expansion = compact ? new Expansion() : null;
    head = buffer.start();
    playedEnd = head;
    joined = head;
  }

  /**
   * Begins earlier, with the packets that lead up to the session's first. Returns false if that one
   * has had its time, or they find no room.
   */
  boolean prepend(List<Packet> packets, long nowNanos) {
    if (head != joined || buffer.end() - head + packets.size() >= LatencyLimit.MAX_WAITING) {
      return false;
    }
    for (Packet packet : Lists.reverse(packets)) {
      // No packet was sent after now, whatever it says, so none can hold up those that follow.
      long sentNanos = clock.senderNanos(packet.sentMicros());
      buffer.prepend(packet, sentNanos - Math.max(0, clock.localNanos(sentNanos) - nowNanos));
    }
    head = buffer.start();
    playedEnd = head;
    prependedNanos = nowNanos;
    inBacklog = dueNanos(head) < nowNanos;
    return true;
  }

  /** Returns the position of the next packet to be played or left out. */
  long head() {
    return head;
  }

  /** Follows the sender, which lowers an automatic latency in steps too small to see. */
  void setLatency(long nanos) {
    latencyNanos = nanos;
  }

  /** Shortens the latency if the buffer, which has just grown, cannot hold it. */
  void fitLatency() {
    limit.update(buffer, head, latencyNanos);
  }

  long latencyNanos() {
    return Math.min(latencyNanos, limit.nanos());
  }

  /** Keeps what has been played for at least so long, and not only for one latency. */
  void keepHistory(long nanos) {
    historyNanos = nanos;
  }

  long nextWakeNanos() {
    return head < buffer.end() ? dueNanos(head) : Engine.NEVER;
  }

  /** Tells whether playing at a time would leave nothing out. */
  boolean hasAllDueAt(long nanos) {
    long next = head;
    while (next < buffer.end() && dueNanos(next) <= nanos) {
      if (buffer.get(next++) == null) {
        return false;
      }
    }
    return true;
  }

  void play(long nowNanos, Queue<PlayoutEvent> output) {
    int maxEvents = expansion == null ? Integer.MAX_VALUE : output.size() + MAX_EXPANDED_EVENTS;
    for (; head < buffer.end() && dueNanos(head) <= nowNanos && output.size() < maxEvents; head++) {
      Packet packet = buffer.get(head);
      if (head >= joined) {
        meter.played(packet != null);
      }
      if (packet == null) {
        counters.leftOut++;
        buffer.markLeftOut(head);
      } else {
        counters.played++;
        counters.playedEarly += limit.nanos() < latencyNanos ? 1 : 0;

        putOut(packet, output);
      }
    }
    if (inBacklog && started && nextWakeNanos() > nowNanos) {
      inBacklog = false;
      output.add(new PlayoutEvent.Backlog(false));
    }
    long keep = Math.max(buffer.start(), head - MAX_HISTORY);
    while (keep < head
        && Math.max(dueNanos(keep), prependedNanos) + Math.max(latencyNanos, historyNanos)
            < nowNanos) {
      keep++;
    }
    buffer.releaseBefore(keep);
  }

  /** Returns what has not been put out yet. It holds until the buffer or playout next changes. */
  Iterable<byte[]> upcoming() {
    return Iterables.concat(
        expansion == null ? List.of() : expansion.waiting(),
        head > playedEnd ? List.of(Upcoming.MISSING) : List.of(),
        new Upcoming(buffer.view(head - 1, buffer.end()), expansion != null));
  }

  /** Gives up everything before a position, played or not. */
  void abandonBefore(long position) {
    counters.leftOut += Math.max(0, position - head);
    head = Math.max(head, position);
    buffer.releaseBefore(position);
  }

  private void putOut(Packet packet, Queue<PlayoutEvent> output) {
    long sentNanos = buffer.senderNanos(head);
    if (!started) {
      started = true;
      lastSentNanos = sentNanos;
      output.add(new PlayoutEvent.SessionStart(midStream));
      if (inBacklog) {
        output.add(new PlayoutEvent.Backlog(true));
      }
    }
    if (head > playedEnd) {
      if (expansion != null) {
        expansion.handleGap(output);
      }
      output.add(new PlayoutEvent.Gap(head - playedEnd, sentNanos - lastSentNanos));
    }
    if (expansion == null) {
      counters.bytesPlayed += packet.payload().length;
      output.add(new PlayoutEvent.Play(packet));
    } else {
      long untilNextNanos =
          buffer.get(head + 1) == null ? Engine.NEVER : buffer.senderNanos(head + 1) - sentNanos;
      counters.bytesPlayed +=
          expansion.play(
              packet,
              sentNanos - lastSentNanos,
              untilNextNanos,
              Packet.holdNanos(latencyNanos),
              output);
    }
    playedEnd = head + 1;
    lastSentNanos = sentNanos;
  }

  /** Returns when the packet at a position is played or left out. */
  long dueNanos(long position) {
    return clock.localNanos(buffer.senderNanos(position)) + latencyNanos();
  }
}
