package io.mendcast.input.udp;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.ts.TsFramer;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a source sends MPEG-TS. A datagram of whole TS packets shows that at once. TS that
 * is cut anywhere shows it after a few packets.
 */
final class TsDetector {
  static final int SYNC = 0x47;

  /** Fewer packets than this turn up by chance in compressed video. */
  private static final int ENOUGH_PACKETS = 5;

  /** This many bytes without enough packets are not TS. */
  private static final int SAMPLE_BYTES = 8 << 10;

  /** The header of SMPTE 2022-1's parity, whose payload can have sync bytes in all their places. */
  private static final int FEC_HEADER_BYTES = 16;

  private @Nullable TsFramer framer;
  private int packets;
  private int bytes;
  private boolean lastSampleFailed;

  /** Tells whether a payload is TS packets of 188, 192 or 204 bytes and nothing else. */
  static boolean isWholePackets(Payload payload) {
    return wholePackets(payload) > 0;
  }

  /** Takes the source's next payload, and returns true if that completes a proof of TS. */
  boolean accept(Payload payload) {
    int whole = wholePackets(payload);
    if (whole > 0) {
      packets += whole;
    } else if (!isParity(payload)) {
      framer().accept(payload.bytes(), payload.offset(), payload.length());
    }
    bytes += payload.length();
    boolean proved = packets >= ENOUGH_PACKETS || (whole > 0 && !lastSampleFailed);
    if (proved || bytes > SAMPLE_BYTES) {
      lastSampleFailed = !proved;
      packets = 0;
      bytes = 0;
    }
    return proved;
  }

  /** Tells whether the last full sample had too little TS in it. */
  boolean lastSampleFailed() {
    return lastSampleFailed;
  }

  static boolean isParity(Payload payload) {
    RtpHeader rtp = payload.rtp();
    return rtp != null
        && rtp.payloadType() != RtpHeader.MPEG_TS
        && payload.length() > FEC_HEADER_BYTES
        && payload.length() % PACKET_BYTES == FEC_HEADER_BYTES
        && (payload.at(FEC_HEADER_BYTES) == SYNC || payload.at(FEC_HEADER_BYTES) == 0);
  }

  private TsFramer framer() {
    if (framer == null) {
      framer = new TsFramer((packet, at) -> packets += hasContent(packet[at + 3]) ? 1 : 0);
    }
    return framer;
  }

  private static int wholePackets(Payload payload) {
    int count = wholePackets(payload, PACKET_BYTES, 0);
    count = count > 0 ? count : wholePackets(payload, PACKET_BYTES + 16, 0);
    return count > 0 ? count : wholePackets(payload, PACKET_BYTES + 4, 4);
  }

  private static int wholePackets(Payload payload, int size, int syncAt) {
    if (payload.length() % size != 0) {
      return 0;
    }
    boolean anyContent = false;
    for (int at = syncAt; at < payload.length(); at += size) {
      if (payload.at(at) != SYNC) {
        return 0;
      }
      anyContent |= hasContent(payload.at(at + 3));
    }
    return anyContent ? payload.length() / size : 0;
  }

  /** adaptation_field_control is never 0, as it is in a run of sync bytes. */
  private static boolean hasContent(int fourthByte) {
    return (fourthByte & 0x30) != 0;
  }
}
