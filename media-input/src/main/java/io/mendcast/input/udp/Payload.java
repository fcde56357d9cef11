package io.mendcast.input.udp;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The stream's part of one datagram.
 *
 * @param rtp null for plain TS
 * @param nanos when it arrived
 * @param borrowed whether the array is the socket's, which is used again for the next datagram
 */
@SuppressWarnings("ArrayRecordComponent") // Payloads are never compared.
record Payload(
    byte[] bytes, int offset, int length, @Nullable RtpHeader rtp, long nanos, boolean borrowed) {
  /** About what the objects around the bytes take, so that empty datagrams fill a queue too. */
  private static final int OVERHEAD_BYTES = 200;

  static Payload plain(byte[] datagram, long nowNanos) {
    return new Payload(datagram, 0, datagram.length, null, nowNanos, true);
  }

  static Payload of(byte[] datagram, RtpHeader rtp, long nowNanos) {
    return new Payload(datagram, rtp.payloadStart(), rtp.payloadLength(), rtp, nowNanos, true);
  }

  /** Returns the same payload in an array that may be kept. */
  Payload toKeep() {
    return borrowed
        ? new Payload(
            Arrays.copyOfRange(bytes, offset, offset + length), 0, length, rtp, nanos, false)
        : this;
  }

  int memoryBytes() {
    return length + OVERHEAD_BYTES;
  }

  /** Returns a byte without its sign, or -1 past the end. */
  int at(int index) {
    return index < length ? bytes[offset + index] & 0xFF : -1;
  }
}
