package io.mendcast.simulator;

import java.time.Duration;
import java.util.OptionalLong;

/**
 * A link with a rate and a queue, which all that the sender sends must pass.
 *
 * @param bitsPerSecond counted in Ethernet frames; infinite for a link that never fills
 * @param queue a datagram that would wait longer than this is lost
 */
public record Bottleneck(double bitsPerSecond, Duration queue) {
  /** No limit. */
  public static final Bottleneck NONE = new Bottleneck(Double.POSITIVE_INFINITY, Duration.ZERO);

  private static final int ETHERNET_IP_UDP_BYTES = 14 + 20 + 8;

  /** One run's use of the link. */
  final class Usage {
    private long busyUntilNanos;

    /** Returns when a datagram has passed, or nothing if the queue is full. */
    OptionalLong pass(int bytes, long nowNanos) {
      if (busyUntilNanos - nowNanos > queue.toNanos()) {
        return OptionalLong.empty();
      }
      long nanos = (long) ((bytes + ETHERNET_IP_UDP_BYTES) * 8e9 / bitsPerSecond);
      busyUntilNanos = Math.max(busyUntilNanos, nowNanos) + nanos;
      return OptionalLong.of(busyUntilNanos);
    }
  }
}
