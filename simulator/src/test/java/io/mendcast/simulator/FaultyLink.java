package io.mendcast.simulator;

import io.mendcast.selection.loss.LossModel;
import java.util.SplittableRandom;
import java.util.function.LongConsumer;

/** A link of 1 ms whose faults each last until a time. */
final class FaultyLink implements VirtualLink {
  private static final long POWER_SAVE_NANOS = 200 * Rig.MS;

  LossModel.Channel loss = () -> false;
  long delayNanos = Rig.MS;
  long cutUntil;
  long burstyUntil;
  long shuffledUntil;
  long doubledUntil;
  long heldUntil;
  private final SplittableRandom random;
  private final LossModel.Channel bursts;

  FaultyLink(SplittableRandom random) {
    this.random = random;
    bursts = new LossModel(0.3, 20).channel(random.nextLong());
  }

  @Override
  public void carry(long now, LongConsumer arrival) {
    if (now < cutUntil || loss.drops() || (now < burstyUntil && bursts.drops())) {
      return;
    }
    long leaves =
        now < heldUntil
            ? Math.min(heldUntil, (now / POWER_SAVE_NANOS + 1) * POWER_SAVE_NANOS)
            : now;
    for (int copies = now < doubledUntil ? 2 : 1; copies > 0; copies--) {
      arrival.accept(
          leaves + delayNanos + (now < shuffledUntil ? random.nextLong(40 * Rig.MS) : 0));
    }
  }
}
