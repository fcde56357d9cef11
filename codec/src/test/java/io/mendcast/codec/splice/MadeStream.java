package io.mendcast.codec.splice;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.TsWriter;
import io.mendcast.codec.ts.TsPacket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;

/** An endless program of MPEG-2 headers and sound, at 25 frames a second, each with a tag. */
final class MadeStream {
  private static final String KEY_FRAME =
      "000001b3140168132ee02000" + "000001b800080040" + "00000100000ffff8";
  private static final String OTHER_FRAME = "000001000057fffb80";
  private static final String SLICE = "00000101";

  int pcrPid;
  private final TsWriter writer = new TsWriter();
  private final int number;
  private final int videoPid;
  private final int gop;
  private final char tag;
  private int frames;
  private long ticks;
  private int taken;

  /** The sound is on the PID after the video's. */
  MadeStream(int number, int videoPid, int gop, char tag) {
    this.number = number;
    this.videoPid = videoPid;
    this.gop = gop;
    this.tag = tag;
    pcrPid = videoPid;
  }

  static boolean startsFrame(byte[] packet) {
    return Ticks.dts(packet) != Ticks.NONE && tagOf(packet) != 0;
  }

  static char tagOf(byte[] packet) {
    return (char) packet[PACKET_BYTES - 1];
  }

  void jump(long by) {
    ticks = Ticks.plus(ticks, by);
  }

  List<byte[]> nextFrame() {
    if (frames % 5 == 0) {
      int pmtPid = 0x1000 + number;
      writer.section(
          0, 0, 1, 0, 0, ByteBuffer.allocate(4).putInt(number << 16 | 0xE000 | pmtPid).array());
      String tracks =
          "%04xf000 02%04xf000 03%04xf000"
              .formatted(0xE000 | pcrPid, 0xE000 | videoPid, 0xE001 + videoPid);
      writer.section(pmtPid, 2, number, 0, 0, HexFormat.of().parseHex(tracks.replace(" ", "")));
    }
    byte[] headers =
        HexFormat.of().parseHex((frames++ % gop == 0 ? KEY_FRAME : OTHER_FRAME) + SLICE);
    byte[] picture = Arrays.copyOf(headers, 300);
    Arrays.fill(picture, headers.length, picture.length, (byte) tag);
    long dts = Ticks.plus(ticks, 9000);
    writer
        .pcr(pcrPid, ticks * 300)
        .pes(videoPid, dts, picture)
        .pes(videoPid + 1, dts, new byte[20]);
    jump(3600);

    byte[] all = writer.bytes();
    List<byte[]> packets = new ArrayList<>();
    for (; taken < all.length; taken += PACKET_BYTES) {
      byte[] packet = Arrays.copyOfRange(all, taken, taken + PACKET_BYTES);
      if (!TsPacket.hasPayload(packet, 0)) {
        // A packet without payload repeats the counter before it.
        TsPacket.setContinuity(packet, 0, pcrPid == videoPid ? 2 * (frames - 1) - 1 : 0);
      }
      packets.add(packet);
    }
    return packets;
  }
}
