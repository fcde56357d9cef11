package io.mendcast.input.udp;

import java.nio.ByteBuffer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * What an RTP header says (RFC 3550, section 5.1).
 *
 * @param checksum of the timestamp and the payload: it tells a duplicate from another datagram with
 *     the same number
 */
record RtpHeader(
    int payloadType, short sequence, int ssrc, int payloadStart, int payloadLength, int checksum) {
  /** The payload type of MPEG-TS (RFC 3551). Some encoders use a dynamic one instead. */
  static final int MPEG_TS = 33;

  static final int FIXED_BYTES = 12;

  /** Returns null if the datagram cannot be RTP. Other data may pass for it by chance. */
  static @Nullable RtpHeader parse(byte[] datagram) {
    if (datagram.length < FIXED_BYTES || !isVersion2(datagram) || hasRtcpType(datagram)) {
      return null;
    }
    ByteBuffer header = ByteBuffer.wrap(datagram);
    int start = payloadStart(header);
    boolean padded = (datagram[0] & 0x20) != 0;
    int length = datagram.length - start - (padded ? datagram[datagram.length - 1] & 0xFF : 0);
    if (length < 0) {
      return null;
    }
    CRC32C crc = new CRC32C();
    crc.update(datagram, 4, Integer.BYTES);
    crc.update(datagram, start, length);
    return new RtpHeader(
        datagram[1] & 0x7F,
        header.getShort(2),
        header.getInt(8),
        start,
        length,
        (int) crc.getValue());
  }

  /** Tells whether a datagram is RTCP packets from end to end (RFC 3550, appendix A.2). */
  static boolean isRtcp(byte[] datagram) {
    if (datagram.length < 4 || !isVersion2(datagram) || !hasRtcpType(datagram)) {
      return false;
    }
    ByteBuffer packets = ByteBuffer.wrap(datagram);
    int at = 0;
    while (at + 4 <= datagram.length && (datagram[at] & 0xC0) == 0x80) {
      at += 4 + 4 * Short.toUnsignedInt(packets.getShort(at + 2));
    }
    return at == datagram.length;
  }

  boolean isOfSameStream(RtpHeader other) {
    return ssrc == other.ssrc && payloadType == other.payloadType;
  }

  boolean follows(RtpHeader other) {
    return isOfSameStream(other) && sequence == (short) (other.sequence + 1);
  }

  private static boolean isVersion2(byte[] datagram) {
    return (datagram[0] & 0xC0) == 0x80;
  }

  /** RFC 5761, section 4, keeps these values apart, so that both can share a port. */
  private static boolean hasRtcpType(byte[] datagram) {
    return (datagram[1] & 0xE0) == 0xC0;
  }

  /** Skips the contributing sources and the extension. The result may lie past the end. */
  private static int payloadStart(ByteBuffer header) {
    int start = FIXED_BYTES + 4 * (header.get(0) & 0x0F);
    if ((header.get(0) & 0x10) == 0) {
      return start;
    }
    int words = start + 4 <= header.limit() ? Short.toUnsignedInt(header.getShort(start + 2)) : 0;
    return start + 4 + 4 * words;
  }
}
