package io.mendcast.codec;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.ts.SectionReader;
import io.mendcast.codec.ts.TsPacket;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Writes transport streams for tests. */
public final class TsWriter {
  static final int H264 = 0x1B;
  public static final int HEVC = 0x24;
  public static final int MPEG2 = 0x02;
  static final int AAC = 0x0F;
  static final int PMT_PID = 0x1000;
  static final int VIDEO_PID = 0x100;

  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final byte[] continuity = new byte[TsPacket.PID_COUNT];
  private int payloadBytes = 184;

  /** Starts a stream of one program with one video PID. */
  static TsWriter video(int streamType) {
    return new TsWriter().pat(1).pmt(1, streamType, VIDEO_PID);
  }

  /** Sets how much of each later packet is payload. */
  TsWriter payloadBytes(int count) {
    payloadBytes = count;
    return this;
  }

  /** Lists programs 1 to {@code count}, in as many sections as that takes. */
  public TsWriter pat(int count) {
    int sections = (count + 199) / 200;
    for (int section = 0; section < sections; section++) {
      ByteBuffer body = ByteBuffer.allocate(4 * Math.min(200, count - 200 * section));
      for (int program = 200 * section + 1; body.hasRemaining(); program++) {
        body.putShort((short) program).putShort((short) (0xE000 | PMT_PID + program - 1));
      }
      section(0, 0, 1, section, sections - 1, body.array());
    }
    return this;
  }

  public TsWriter pmt(int program, int... typesAndPids) {
    ByteBuffer body = ByteBuffer.allocate(4 + 5 * typesAndPids.length / 2).putInt(0xFFFFF000);
    for (int i = 0; i < typesAndPids.length; i += 2) {
      body.put((byte) typesAndPids[i]).putInt((0xE000 | typesAndPids[i + 1]) << 16 | 0xF000);
    }
    return section(PMT_PID + program - 1, 2, program, 0, 0, body.array());
  }

  public TsWriter section(int pid, int table, int extension, int number, int last, byte[] body) {
    ByteBuffer section = ByteBuffer.allocate(12 + body.length);
    section.put((byte) table).putShort((short) (0xB000 | 9 + body.length));
    section.putShort((short) extension).put((byte) 0xC1).put((byte) number).put((byte) last);
    section.put(body).putInt(SectionReader.crc(section.array(), section.position()));
    return unit(pid, Samples.join(new byte[1], section.array()));
  }

  public TsWriter pes(int pid, long pts, byte[] data) {
    return pes(pid, pts, pts, data);
  }

  /** Writes a PES packet, with no timestamps if {@code pts} is negative. */
  public TsWriter pes(int pid, long pts, long dts, byte[] data) {
    ByteBuffer pes = ByteBuffer.allocate((pts < 0 ? 9 : 19) + data.length);
    pes.putInt(0x1E0).putShort((short) 0).put((byte) 0x80).putShort((short) (pts < 0 ? 0 : 0xC00A));
    if (pts >= 0) {
      putTimestamp(pes, 0x30, pts);
      putTimestamp(pes, 0x10, dts);
    }
    return unit(pid, pes.put(data).array());
  }

  /** Writes a packet that has only a PCR. */
  public TsWriter pcr(int pid, long ticks) {
    ByteBuffer packet = ByteBuffer.allocate(PACKET_BYTES);
    packet.putInt(0x47000020 | pid << 8).put((byte) 183).put((byte) 0x10);
    packet.putLong((ticks / 300 << 15 | ticks % 300) << 16);
    out.writeBytes(packet.array());
    return this;
  }

  public TsWriter filler(int pid, int packets) {
    for (int i = 0; i < packets; i++) {
      packet(pid, false, new byte[184], 0, 184);
    }
    return this;
  }

  public byte[] bytes() {
    return out.toByteArray();
  }

  StreamIndex index() {
    return StreamIndex.of(bytes());
  }

  private TsWriter unit(int pid, byte[] data) {
    for (int at = 0; at < data.length; at += payloadBytes) {
      packet(pid, at == 0, data, at, Math.min(payloadBytes, data.length - at));
    }
    return this;
  }

  private void packet(int pid, boolean start, byte[] data, int from, int count) {
    byte[] packet = new byte[PACKET_BYTES];
    Arrays.fill(packet, (byte) 0xFF);
    int flags = (start ? 0x400000 : 0) | (count < 184 ? 0x30 : 0x10) | continuity[pid]++ & 0x0F;
    ByteBuffer.wrap(packet).putInt(0x47000000 | pid << 8 | flags).put((byte) (183 - count));
    packet[5] = 0;
    System.arraycopy(data, from, packet, PACKET_BYTES - count, count);
    out.writeBytes(packet);
  }

  private static void putTimestamp(ByteBuffer pes, int prefix, long ticks) {
    pes.put((byte) (prefix | ticks >> 29 & 0x0E | 1));
    pes.putShort((short) (ticks >> 14 | 1)).putShort((short) (ticks << 1 | 1));
  }
}
