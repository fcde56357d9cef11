package io.mendcast.sender.stream;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.steering.Encoded;
import java.util.function.LongSupplier;

/**
 * Decides whether the end of an encoded frame leaves at once in a short packet, or waits to share
 * one with the next frame. A short packet is lost as often as a full one, and takes a full row of
 * parity, so at a low rate waiting saves up to a fifth of the repair. But it delays the frame.
 */
public final class FrameEnds {
  /** The delay may be this part of the latency: a frame at 30 a second, at the default. */
  private static final int LATENCY_DIVISOR = 8;

  /** For larger frames, or less loss, waiting would save under about 1% of the bytes. */
  private static final int MAX_FRAME_BYTES = 8 * 7 * 188;

  private static final double MIN_LOSS = 0.01;

  /** A longer gap between frames counts as this long, so that one stall is soon forgotten. */
  private static final long SLOW_GAP_NANOS = 70_000_000;

  private final Packetizer packetizer;
  private final LongSupplier latencyNanos;
  private long lastNanos;
  private long gapNanos;

  public FrameEnds(Packetizer packetizer, LongSupplier latencyNanos) {
    this.packetizer = packetizer;
    this.latencyNanos = latencyNanos;
    gapNanos = 2 * latencyNanos.getAsLong() / LATENCY_DIVISOR;
  }

  /**
   * Returns whether a window that is due at a time should close with the last frame. If the next
   * one would miss it anyway, a short latency gains that time for repair.
   */
  public boolean closesWindow(long dueNanos) {
    return gapNanos > latencyNanos.getAsLong() / LATENCY_DIVISOR
        && dueNanos <= lastNanos + gapNanos;
  }

  /** Takes a frame that the packetizer has just been given, and the receivers' typical loss. */
  public void handleFrame(Encoded frame, double loss, long nowNanos) {
    long maxGapNanos = latencyNanos.getAsLong() / LATENCY_DIVISOR;
    // The mean gap, since a busy host makes single ones vary.
    gapNanos +=
        (Math.min(nowNanos - lastNanos, Math.max(SLOW_GAP_NANOS, 2 * maxGapNanos)) - gapNanos) / 4;
    lastNanos = nowNanos;
    boolean waits =
        gapNanos <= maxGapNanos
            && frame.ts().length <= MAX_FRAME_BYTES
            && loss >= MIN_LOSS
            && !frame.confirm()
            && frame.lane() == Datagram.NO_LANE
            && packetizer.begunNanos() == nowNanos;
    if (waits) {
      packetizer.holdUntil(nowNanos + gapNanos * 5 / 4);
    } else {
      packetizer.flush(nowNanos);
    }
  }
}
