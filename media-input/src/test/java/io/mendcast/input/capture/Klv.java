package io.mendcast.input.capture;

import io.mendcast.codec.ts.PesHeader;
import io.mendcast.codec.ts.SectionReader;
import io.mendcast.codec.ts.TrackEntry;
import io.mendcast.codec.ts.TsPacket;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;

/** Adds a track of KLV to MPEG-TS that ffmpeg has written, with a packet for each picture. */
final class Klv {
  static final TrackEntry ENTRY = new TrackEntry(6, "05044b4c5641");

  private static final int MAP_PID = 0x1000;
  private static final int VIDEO_PID = 0x100;

  private Klv() {}

  static byte[] addTo(byte[] ts) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    int counter = 0;
    for (int at = 0; at < ts.length; at += 188) {
      byte[] packet = Arrays.copyOfRange(ts, at, at + 188);
      out.writeBytes(TsPacket.pid(packet, 0) == MAP_PID ? listed(packet) : packet);
      if (TsPacket.pid(packet, 0) == VIDEO_PID && TsPacket.startsUnit(packet, 0)) {
        byte[] data =
            Arrays.copyOf(HexFormat.of().parseHex("47420010000001bd00b28480052100010001"), 188);
        TsPacket.setContinuity(data, 0, counter++);
        PesHeader.setPts(data, 4, PesHeader.pts(packet, TsPacket.payloadStart(packet, 0), 188));
        out.writeBytes(data);
      }
    }
    return out.toByteArray();
  }

  private static byte[] listed(byte[] packet) {
    ByteBuffer section = ByteBuffer.allocate(183).put(packet, 5, packet[7] - 1);
    section.put(HexFormat.of().parseHex("06e200f006" + ENTRY.descriptors()));
    section.put(2, (byte) (section.position() + 1));
    section.putInt(SectionReader.crc(section.array(), section.position()));
    System.arraycopy(section.array(), 0, packet, 5, section.position());
    return packet;
  }
}
