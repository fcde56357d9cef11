package io.mendcast.protocol.message;

/**
 * A piece of the stream.
 *
 * @param sequence its number, which wraps
 * @param sentMicros the sender's clock when it went out, which wraps
 * @param payload whole TS packets, or in a compact session and until it is played, their compact
 *     form; nobody changes the array
 */
@SuppressWarnings("ArrayRecordComponent") // A copy for each packet would be wasted.
public record Packet(int sequence, int sentMicros, byte[] payload) {
  /** The longest payload. Parity over it is 1,400 bytes, which is all that a receiver takes. */
  public static final int MAX_PAYLOAD_BYTES = 1394;

  /** Longer fills more packets of a slow stream; shorter adds less to the latency. */
  private static final long MAX_HOLD_NANOS = 50_000_000;

  /** Returns how long a TS packet may wait for others to fill a packet. */
  public static long holdNanos(long latencyNanos) {
    return Math.min(MAX_HOLD_NANOS, latencyNanos / 10);
  }
}
