package io.mendcast.simulator;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;

/**
 * A link with a rate and a queue, which all that the sender sends must pass.
 *
 * @param bitsPerSecond counted in Ethernet frames; infinite for a link that never fills
 * @param queue a datagram that would wait longer than this is lost
 * @param changes the rates that it takes later on, in order
 */
public record Bottleneck(double bitsPerSecond, Duration queue, List<Change> changes) {
  /** No limit. */
  public static final Bottleneck NONE = new Bottleneck(Double.POSITIVE_INFINITY, Duration.ZERO);

  static final int ETHERNET_IP_UDP_BYTES = 14 + 20 + 8;

  /** From a time of the run on, the link has another rate. */
  public record Change(Duration at, double bitsPerSecond) {}

  /** Makes a link whose rate stays the same. */
  public Bottleneck(double bitsPerSecond, Duration queue) {
    this(bitsPerSecond, queue, List.of());
  }

  /** Returns the same link, with one more change of its rate after the others. */
  public Bottleneck changingTo(double newBitsPerSecond, Duration at) {
    List<Change> all = new ArrayList<>(changes);
    all.add(new Change(at, newBitsPerSecond));
    return new Bottleneck(bitsPerSecond, queue, List.copyOf(all));
  }

  private double rateAt(long nanos) {
    double rate = bitsPerSecond;
    for (Change change : changes) {
      rate = change.at.toNanos() <= nanos ? change.bitsPerSecond : rate;
    }
    return rate;
  }

  /** One run's use of the link. */
  final class Usage {
    private long busyUntilNanos;

    /** Returns when a datagram has passed, or nothing if the queue is full. */
    OptionalLong pass(int bytes, long nowNanos) {
      if (busyUntilNanos - nowNanos > queue.toNanos()) {
        return OptionalLong.empty();
      }
      long startNanos = Math.max(busyUntilNanos, nowNanos);
      busyUntilNanos =
          startNanos + (long) ((bytes + ETHERNET_IP_UDP_BYTES) * 8e9 / rateAt(startNanos));
      return OptionalLong.of(busyUntilNanos);
    }
  }
}
