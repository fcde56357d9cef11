package io.mendcast.input.udp;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.SplittableRandom;

/**
 * Writes the RTCP of a receiver of RTP. Each datagram is a minimal compound packet (RFC 4585,
 * section 3.1): a receiver report without blocks, a canonical name, and then any feedback.
 */
final class RtcpPackets {
  private static final int VERSION_2 = 0x80;
  private static final int RECEIVER_REPORT = 201;
  private static final int SOURCE_DESCRIPTION = 202;
  private static final int GOODBYE = 203;
  private static final int PAYLOAD_FEEDBACK = 206;
  private static final int CNAME = 1;
  private static final int PICTURE_LOSS = 1;
  private static final int FULL_INTRA_REQUEST = 4;

  /** A name of 96 random bits gives nothing away (RFC 7022, section 4.2). */
  private static final int NAME_BYTES = 12;

  private final int ssrc;
  private final byte[] name;
  private byte requests;

  RtcpPackets(SplittableRandom random) {
    ssrc = random.nextInt();
    byte[] bits = new byte[NAME_BYTES];
    random.nextBytes(bits);
    name = Base64.getEncoder().encodeToString(bits).getBytes(US_ASCII);
  }

  byte[] report() {
    return compound(0).array();
  }

  /**
   * Returns a picture loss indication (RFC 4585, section 6.3.1) about a stream. A full intra
   * request (RFC 5104, section 4.3.1) follows it, since GStreamer's mpegtsmux passes only those on
   * to its encoder.
   */
  @SuppressWarnings("ByteBufferBackingArray") // compound() allocates it.
  byte[] pictureLoss(int mediaSsrc) {
    ByteBuffer out = compound(3 + 5);
    header(PICTURE_LOSS, PAYLOAD_FEEDBACK, 3, out).putInt(mediaSsrc);
    header(FULL_INTRA_REQUEST, PAYLOAD_FEEDBACK, 5, out).putInt(0).putInt(mediaSsrc);
    return out.put(requests++).array();
  }

  byte[] goodbye() {
    return header(1, GOODBYE, 2, compound(2)).array();
  }

  /** Returns a report and the name, with room for so many more words. */
  private ByteBuffer compound(int moreWords) {
    // The name has a type and a length before it, and at least one zero after it.
    int descriptionWords = 2 + (2 + name.length) / Integer.BYTES + 1;
    int words = 2 + descriptionWords;
    ByteBuffer out = ByteBuffer.allocate((words + moreWords) * Integer.BYTES);
    header(0, RECEIVER_REPORT, 2, out);
    header(1, SOURCE_DESCRIPTION, descriptionWords, out);
    out.put((byte) CNAME).put((byte) name.length).put(name);
    return out.position(words * Integer.BYTES);
  }

  private ByteBuffer header(int count, int type, int words, ByteBuffer out) {
    out.put((byte) (VERSION_2 | count)).put((byte) type).putShort((short) (words - 1));
    return out.putInt(ssrc);
  }
}
