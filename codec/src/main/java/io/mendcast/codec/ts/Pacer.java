package io.mendcast.codec.ts;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import java.util.Arrays;

/**
 * Gives each TS packet the time at which it is due, so that a file can be sent in real time.
 *
 * <p>Packets are held until the next reading of the stream's clock, then spread evenly over the
 * time that has passed. Where the clock cannot tell, they go at the recent rate, so that a jump or
 * the seam of a loop makes neither a stall nor a burst.
 */
public final class Pacer implements TsSink {
  /** The bits a second of a stream that has never had a clock, unless another rate is given. */
  public static final double FALLBACK_RATE = 4e6;

  /** Covers 100 ms, the longest legal gap between PCRs, at 2 Gbit/s. */
  private static final int MAX_HELD_PACKETS = 1 << 17;

  /** Less while no clock is in sight, because a live input is delayed by as much. */
  private static final int MAX_HELD_PACKETS_WITHOUT_CLOCK = 1 << 12;

  /** Long enough to average over a GOP, short enough to follow a change of bit rate. */
  private static final double RATE_MEMORY_NANOS = 2e9;

  /** The time over which a frame is sent when no other follows it soon. */
  private static final long FRAME_NANOS = 400_000_000;

  private final TimedSink sink;
  private final double fallbackNanosPerPacket;
  private final StreamClock clock = new StreamClock();
  private byte[] held = new byte[64 * PACKET_BYTES];
  private int heldPackets;

  /** The held packets from this one on came since the clock's last reading. */
  private int markPacket;

  private long nowNanos;
  private double recentNanos;
  private double recentPackets;

  public Pacer(TimedSink sink) {
    this(sink, FALLBACK_RATE);
  }

  /** A stream that has never had a clock goes at {@code fallbackRate}, in bits a second. */
  public Pacer(TimedSink sink, double fallbackRate) {
    this.sink = sink;
    fallbackNanosPerPacket = PACKET_BYTES * 8 / fallbackRate * 1e9;
  }

  @Override
  public void accept(byte[] bytes, int offset) {
    long elapsedNanos = clock.elapsedNanos(bytes, offset);
    if (elapsedNanos == StreamClock.JUMP) {
      if (hasRate()) {
        releaseAtRecentRate(heldPackets);
      }
      markPacket = heldPackets;
    } else if (elapsedNanos != StreamClock.NO_READING && clock.wasStill() && hasRate()) {
      // The last frame before a still spell is due at its start, not spread over it.
      releaseAtRecentRate(markPacket);
      long spanNanos = Math.min(elapsedNanos, FRAME_NANOS);
      release(heldPackets, spanNanos);
      nowNanos += elapsedNanos - spanNanos;
    } else if (elapsedNanos != StreamClock.NO_READING) {
      int packets = heldPackets - markPacket;
      double kept = Math.exp(-elapsedNanos / RATE_MEMORY_NANOS);
      recentNanos = recentNanos * kept + elapsedNanos;
      recentPackets = recentPackets * kept + packets;
      releaseAtRecentRate(markPacket);
      release(packets, elapsedNanos);
    }
    if (heldPackets * PACKET_BYTES == held.length) {
      held = Arrays.copyOf(held, 2 * held.length);
    }
    System.arraycopy(bytes, offset, held, heldPackets++ * PACKET_BYTES, PACKET_BYTES);
    if (heldPackets >= (clock.isRunning() ? MAX_HELD_PACKETS : MAX_HELD_PACKETS_WITHOUT_CLOCK)) {
      finish();
    }
  }

  /** Goes by the PCR of this PID from now on, whenever that runs. */
  public void prefer(int pcrPid) {
    clock.prefer(pcrPid);
  }

  /** Puts out the packets that are held. Further packets carry on from their time. */
  public void finish() {
    releaseAtRecentRate(heldPackets);
    clock.reset();
  }

  /** Tells whether the stream's clock has ever given a rate. */
  public boolean hasRate() {
    return recentPackets > 0;
  }

  private void releaseAtRecentRate(int packets) {
    double nanosEach = hasRate() ? recentNanos / recentPackets : fallbackNanosPerPacket;
    release(packets, Math.round(packets * nanosEach));
  }

  private void release(int packets, long spanNanos) {
    for (int i = 0; i < packets; i++) {
      sink.accept(held, i * PACKET_BYTES, nowNanos + (long) ((double) spanNanos * i / packets));
    }
    nowNanos += spanNanos;
    heldPackets -= packets;
    markPacket = 0;
    if (packets > 0) {
      System.arraycopy(held, packets * PACKET_BYTES, held, 0, heldPackets * PACKET_BYTES);
    }
  }
}
