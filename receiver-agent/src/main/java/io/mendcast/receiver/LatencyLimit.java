package io.mendcast.receiver;

import io.mendcast.protocol.engine.Engine;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The longest latency that the buffer can hold at the stream's rate. A fast stream with a long
 * latency is played that much early, since its packets would otherwise be dropped before their
 * time.
 */
final class LatencyLimit {
  private static final Logger LOG = LoggerFactory.getLogger(LatencyLimit.class);

  /** The rest of the buffer is for played packets that parity needs, and for a late wake-up. */
  static final int MAX_WAITING = PacketBuffer.MAX_PACKETS - 8192;

  /**
   * With room to spare, the limit rises by this part of the time: too slowly for players to see.
   */
  private static final int RISE_DIVISOR = 100;

  private long nanos = Engine.NEVER;
  private long newestNanos;
  private boolean warned;

  /** Returns the limit, which is {@link Engine#NEVER} while the stated latency fits. */
  long nanos() {
    return nanos;
  }

  /** Follows a buffer that has grown, and is played up to {@code head}. */
  void update(PacketBuffer buffer, long head, long statedNanos) {
    long sentNanos = buffer.senderNanos(buffer.end() - 1);
    long oldest = buffer.end() - MAX_WAITING;
    // Missing packets bear the time at which an outage ended, which says nothing of the rate.
    if (oldest >= head && buffer.get(oldest) != null) {
      nanos = Math.min(nanos, Math.max(0, sentNanos - buffer.senderNanos(oldest)));
    } else if (nanos != Engine.NEVER && buffer.end() - head < MAX_WAITING / 10 * 9) {
      nanos += Math.max(0, sentNanos - newestNanos) / RISE_DIVISOR;
    }
    newestNanos = sentNanos;
    if (nanos >= statedNanos) {
      nanos = Engine.NEVER;
    } else if (!warned) {
      warned = true;
      LOG.warn(
          "the buffer holds only {} ms of a stream this fast, so it plays that late and not after"
              + " the sender's --latency of {} ms; lower the latency or the bit rate",
          nanos / 1_000_000,
          statedNanos / 1_000_000);
    }
  }
}
