package io.mendcast.receiver;

import java.util.ArrayList;
import org.jspecify.annotations.Nullable;

/** Cuts a session's packets into previews, ahead of playout. */
final class Previewer {
  /**
   * How far ahead, if the latency allows. More leaves more time to conceal a large picture, but
   * takes more holes for final that repair would still have filled.
   */
  private static final long MAX_LEAD_NANOS = 400_000_000;

  /** The longest stretch. A short one makes its due time true of all its packets. */
  private static final long MAX_SPAN_NANOS = 20_000_000;

  /** Half a second at 80 Mbit/s. It bounds the copying for each preview. */
  private static final int MAX_LATER = 4096;

  private final PacketBuffer buffer;
  private final Playout playout;
  private final boolean compact;
  private long next = Long.MIN_VALUE;

  Previewer(PacketBuffer buffer, Playout playout, boolean compact) {
    this.buffer = buffer;
    this.playout = playout;
    this.compact = compact;
  }

  /** Begins again at the buffer's start, which has moved back. */
  void restart() {
    next = Long.MIN_VALUE;
  }

  @Nullable Preview poll(long nowNanos, boolean ended) {
    long leadNanos = Math.min(MAX_LEAD_NANOS, playout.latencyNanos() / 3);
    long from = Math.max(next, buffer.start());
    if (from >= buffer.end() || playout.dueNanos(from) > nowNanos + leadNanos) {
      return null;
    }
    boolean first = from != next;
    long limit = Math.min(nowNanos + leadNanos, playout.dueNanos(from) + MAX_SPAN_NANOS);
    next = from + 1;
    while (next < buffer.end() && playout.dueNanos(next) <= limit) {
      next++;
    }
    return new Preview(
        copy(from, next),
        copy(next, Math.min(buffer.end(), next + MAX_LATER)),
        playout.dueNanos(next - 1),
        first,
        ended && next == buffer.end());
  }

  private Upcoming copy(long from, long to) {
    return new Upcoming(new ArrayList<>(buffer.view(from - 1, to)), compact);
  }
}
