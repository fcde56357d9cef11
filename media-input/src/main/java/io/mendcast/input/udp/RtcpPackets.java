package io.mendcast.input.udp;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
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
  private static final int TRANSPORT_FEEDBACK = 205;
  private static final int PAYLOAD_FEEDBACK = 206;
  private static final int CNAME = 1;
  private static final int GENERIC_NACK = 1;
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

  /**
   * Returns a report, with any feedback about a stream.
   *
   * @param lost the numbers for a generic NACK (RFC 4585, section 6.2.1), in order
   * @param pictureLoss whether to add a picture loss indication (section 6.3.1). A full intra
   *     request (RFC 5104, section 4.3.1) follows it, since GStreamer's mpegtsmux passes only those
   *     on to its encoder.
   */
  @SuppressWarnings("ByteBufferBackingArray") // compound() allocates it.
  byte[] report(int mediaSsrc, List<Long> lost, boolean pictureLoss) {
    List<Integer> entries = nackEntries(lost);
    int nackWords = entries.isEmpty() ? 0 : 3 + entries.size();
    ByteBuffer out = compound(nackWords + (pictureLoss ? 3 + 5 : 0));
    if (nackWords > 0) {
      header(GENERIC_NACK, TRANSPORT_FEEDBACK, nackWords, out).putInt(mediaSsrc);
      entries.forEach(out::putInt);
    }
    if (pictureLoss) {
      header(PICTURE_LOSS, PAYLOAD_FEEDBACK, 3, out).putInt(mediaSsrc);
      header(FULL_INTRA_REQUEST, PAYLOAD_FEEDBACK, 5, out).putInt(0).putInt(mediaSsrc);
      out.put(requests++);
    }
    return out.array();
  }

  byte[] goodbye() {
    return header(1, GOODBYE, 2, compound(2)).array();
  }

  /** Each entry has a number, and a bit for each of the 16 after it. */
  private static List<Integer> nackEntries(List<Long> lost) {
    List<Integer> entries = new ArrayList<>();
    for (int i = 0; i < lost.size(); ) {
      long first = lost.get(i++);
      int entry = (int) first << Short.SIZE;
      while (i < lost.size() && lost.get(i) - first <= Short.SIZE) {
        entry |= 1 << (int) (lost.get(i++) - first - 1);
      }
      entries.add(entry);
    }
    return entries;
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
