package io.mendcast.runtime.input;

import io.mendcast.transport.driver.InputFilter;
import java.nio.ByteBuffer;

/**
 * Strips RTP headers (RFC 3550) from the datagrams that have them.
 *
 * <p>Plain TS may be cut anywhere, so any one datagram of it can look like RTP. Amid plain TS, only
 * two in a row with one source and consecutive numbers count as proof. The first of the two keeps
 * its header, which the sender skips like any junk between TS packets.
 */
final class RtpFilter implements InputFilter {
  private static final int HEADER_BYTES = 12;

  private static final int TS_SYNC = 0x47;
  private static final int TS_BYTES = 188;
  private static final long NO_SOURCE = -1;

  private boolean amidPlainTs;
  private long provenSource = NO_SOURCE;
  private long lastSource = NO_SOURCE;
  private short lastSequence;

  @Override
  public void accept(byte[] datagram, Sink stream) {
    if (datagram.length < HEADER_BYTES || (datagram[0] & 0xC0) != 0x80) {
      lastSource = NO_SOURCE;
      passPlain(datagram, stream);
      return;
    }
    ByteBuffer header = ByteBuffer.wrap(datagram);
    short sequence = header.getShort(2);
    long source = Integer.toUnsignedLong(header.getInt(8));
    boolean follows = source == lastSource && sequence == (short) (lastSequence + 1);
    lastSource = source;
    lastSequence = sequence;

    int start = payloadStart(header);
    boolean padded = (datagram[0] & 0x20) != 0;
    int length = datagram.length - start - (padded ? datagram[datagram.length - 1] & 0xFF : 0);
    boolean wholeTs = length > 0 && length % TS_BYTES == 0 && datagram[start] == TS_SYNC;
    if (length >= 0 && (follows || (!amidPlainTs && (wholeTs || source == provenSource)))) {
      amidPlainTs = false;
      provenSource = source;
      stream.accept(datagram, start, length);
    } else {
      passPlain(datagram, stream);
    }
  }

  private void passPlain(byte[] datagram, Sink stream) {
    amidPlainTs = true;
    stream.accept(datagram, 0, datagram.length);
  }

  /** Skips the contributing sources and the extension. The result may lie past the end. */
  private static int payloadStart(ByteBuffer header) {
    int start = HEADER_BYTES + 4 * (header.get(0) & 0x0F);
    if ((header.get(0) & 0x10) == 0) {
      return start;
    }
    int words = start + 4 <= header.limit() ? Short.toUnsignedInt(header.getShort(start + 2)) : 0;
    return start + 4 + 4 * words;
  }
}
