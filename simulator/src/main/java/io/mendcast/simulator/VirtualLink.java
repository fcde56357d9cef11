package io.mendcast.simulator;

import io.mendcast.selection.loss.LossModel;
import java.util.SplittableRandom;
import java.util.function.LongConsumer;

/** One direction of one host's path. */
interface VirtualLink {
  /** Gives the time of each arrival of a datagram sent now: none if it is lost. */
  void carry(long nowNanos, LongConsumer arrival);

  /** Returns a link with a network's delay, jitter and reordering. */
  static VirtualLink of(
      NetworkConditions network, LossModel.Channel loss, SplittableRandom random) {
    long delayNanos = network.delay().toNanos();
    long jitterNanos = network.jitter().toNanos();
    return new VirtualLink() {
      private static final long OVERTAKEN_NANOS = 10_000_000;

      private long lastNanos;

      @Override
      public void carry(long nowNanos, LongConsumer arrival) {
        if (loss.drops()) {
          return;
        }
        long jitter = jitterNanos == 0 ? 0 : random.nextLong(jitterNanos);
        lastNanos = Math.max(lastNanos, nowNanos + delayNanos + jitter);
        boolean overtaken = network.reordering() > 0 && random.nextDouble() < network.reordering();
        arrival.accept(lastNanos + (overtaken ? OVERTAKEN_NANOS : 0));
      }
    };
  }
}
