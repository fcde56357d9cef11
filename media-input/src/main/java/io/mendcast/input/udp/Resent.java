package io.mendcast.input.udp;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A datagram that may be a source's answer to a request. It is a plain repeat; a repeat with the
 * SSRC's last bit set, as in RIST; or a retransmission by RFC 4588, which has an SSRC and a payload
 * type of its own, and the original number before the payload.
 *
 * @param sequence the original's number
 * @param payload the original's payload
 * @param wrapped whether it is a retransmission by RFC 4588
 */
record Resent(short sequence, Payload payload, boolean wrapped) {
  private static final int TIMESTAMP_AT = 4;

  /** Returns null for a datagram that can be no answer about the stream. */
  static @Nullable Resent parse(byte[] datagram, RtpHeader stream) {
    RtpHeader header = RtpHeader.parse(datagram);
    if (header == null) {
      return null;
    }
    if (header.payloadType() == stream.payloadType()) {
      return (header.ssrc() | 1) == (stream.ssrc() | 1)
          ? new Resent(header.sequence(), Payload.of(datagram, header, 0), false)
          : null;
    }
    int start = header.payloadStart();
    int length = header.payloadLength() - Short.BYTES;
    Payload inner = new Payload(datagram, start + Short.BYTES, length, null, 0, true);
    return length > 0 && TsDetector.isWholePackets(inner)
        ? new Resent(ByteBuffer.wrap(datagram).getShort(start), inner, true)
        : null;
  }

  /** Returns the datagram as it was first sent, but for what of its header is never read. */
  byte[] original(RtpHeader stream) {
    byte[] datagram = new byte[RtpHeader.FIXED_BYTES + payload.length()];
    ByteBuffer.wrap(datagram)
        .put((byte) 0x80)
        .put((byte) stream.payloadType())
        .putShort(sequence)
        .put(payload.bytes(), TIMESTAMP_AT, Integer.BYTES)
        .putInt(stream.ssrc())
        .put(payload.bytes(), payload.offset(), payload.length());
    return datagram;
  }
}
