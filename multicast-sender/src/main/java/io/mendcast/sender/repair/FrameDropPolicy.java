package io.mendcast.sender.repair;

import io.mendcast.codec.FrameDropper;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.sender.budget.Spending;
import io.mendcast.sender.schedule.Conditions;
import io.mendcast.sender.stream.DatagramSizes;
import java.util.function.LongSupplier;

/** Drops a frame that no other refers to, whenever its bytes would do more good as parity. */
public final class FrameDropPolicy implements FrameDropper.Policy {
  /** What a dropped frame costs a receiver, in frames: some would have been damaged anyway. */
  private static final double DROPPED_FRAME_COST = 0.75;

  /** The share of frames dropped is a moving mean over about so many. */
  private static final int MEMORY_FRAMES = 128;

  private final Spending spending;
  private final Conditions conditions;
  private final int rowBytes;
  private final LongSupplier clock;
  private double droppedShare;
  private long droppedBytes;

  /** {@code clock} tells the time of the input that is being read. */
  public FrameDropPolicy(
      Spending spending, Conditions conditions, DatagramSizes sizes, LongSupplier clock) {
    this.spending = spending;
    this.conditions = conditions;
    this.clock = clock;
    rowBytes = sizes.parityBytes(sizes.payloadBytes(), 0);
  }

  @Override
  public boolean drops(double usualBytes) {
    double receivers = conditions.expectsRounds() ? Math.max(1, conditions.loss().receivers()) : 1;
    boolean drops =
        spending.forParity(rowBytes, clock.getAsLong()).price().applyAsDouble(0)
                * usualBytes
                / rowBytes
            > receivers * DROPPED_FRAME_COST;
    if (drops) {
      droppedShare += (1 - droppedShare) / MEMORY_FRAMES;
    }
    return drops;
  }

  @Override
  public void dropped() {
    droppedBytes += TsFramer.PACKET_BYTES;
    spending.earnUnsent(TsFramer.PACKET_BYTES);
  }

  public void handleFrameSent() {
    droppedShare -= droppedShare / MEMORY_FRAMES;
  }

  /** Returns the share of frames lately dropped. */
  public double droppedShare() {
    // The mean only tends to 0, so what is left of an old drop is rounded away.
    return Math.floor(droppedShare * 1000) / 1000;
  }

  public long droppedBytes() {
    return droppedBytes;
  }
}
