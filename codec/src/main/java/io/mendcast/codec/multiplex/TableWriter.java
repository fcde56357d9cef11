package io.mendcast.codec.multiplex;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.ts.SectionReader;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.codec.ts.TsSink;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Writes sections as TS packets, with continuity counters and version numbers of its own. */
public final class TableWriter {
  public static final int CRC_BYTES = 4;

  private static final int HEADER_BYTES = 8;
  private static final int VERSION_AT = 5;

  private final TsSink sink;
  private final byte[] packet = new byte[PACKET_BYTES];
  private final byte[] counters = new byte[TsPacket.PID_COUNT];
  private final Map<Byte, byte[]> tables = new HashMap<>();

  public TableWriter(TsSink sink) {
    this.sink = sink;
  }

  /** Returns a table of one section, for {@link #writeTable}. */
  static byte[] section(int table, int extension, byte[] body) {
    // DVB's tables set a bit that MPEG's leave clear.
    int flags = table < 0x40 ? 0xB000 : 0xF000;
    ByteBuffer section = ByteBuffer.allocate(HEADER_BYTES + body.length + CRC_BYTES);
    section.put((byte) table).putShort((short) (flags | (section.capacity() - 3)));
    return section
        .putShort((short) extension)
        .put((byte) 0xC1)
        .putShort((short) 0)
        .put(body)
        .array();
  }

  /** Makes the checksum at the end of a section right. */
  public static void seal(byte[] section) {
    int at = section.length - CRC_BYTES;
    ByteBuffer.wrap(section).putInt(at, SectionReader.crc(section, at));
  }

  /** Notes a packet that another has written, so that those of its PID go on from there. */
  public void follow(byte[] bytes, int offset) {
    counters[TsPacket.pid(bytes, offset)] = (byte) (TsPacket.continuity(bytes, offset) + 1);
  }

  /** Notes the table of its kind that players know, if another has written it. */
  public void followTable(byte[] section) {
    tables.put(section[0], section);
  }

  /** Tells whether a table says what the last of its kind did. */
  boolean isUnchanged(byte[] section) {
    byte[] last = tables.get(section[0]);
    return last != null
        && Arrays.equals(last, 0, VERSION_AT, section, 0, VERSION_AT)
        && Arrays.equals(
            last,
            VERSION_AT + 1,
            last.length - CRC_BYTES,
            section,
            VERSION_AT + 1,
            section.length - CRC_BYTES);
  }

  /**
   * Writes a table of one section. Its version goes up whenever it differs from the last of its
   * kind, since players read a table again only then.
   */
  public void writeTable(int pid, byte[] section) {
    byte[] last = tables.get(section[0]);
    byte[] next = section.clone();
    if (last != null) {
      next[VERSION_AT] = (byte) (0xC1 | (last[VERSION_AT] + (isUnchanged(section) ? 0 : 2)));
    }
    seal(next);
    tables.put(next[0], next);
    writeSection(pid, next);
  }

  /** Writes a section as it is. */
  public void writeSection(int pid, byte[] section) {
    for (int at = 0; at < section.length; ) {
      Arrays.fill(packet, (byte) 0xFF);
      ByteBuffer out = ByteBuffer.wrap(packet).put(TsPacket.SYNC);
      out.putShort((short) (at == 0 ? 0x4000 | pid : pid));
      out.put((byte) (0x10 | (counters[pid]++ & 0x0F)));
      if (at == 0) {
        out.put((byte) 0);
      }
      int count = Math.min(out.remaining(), section.length - at);
      out.put(section, at, count);
      at += count;
      sink.accept(packet, 0);
    }
  }

  /** Writes a packet that has only a PCR, and so repeats the last continuity counter of its PID. */
  public void writePcr(int pid, long ticks, boolean discontinuity) {
    ByteBuffer.wrap(packet).put(TsPacket.SYNC).putShort((short) pid);
    TsPacket.setContinuity(packet, 0, counters[pid] - 1);
    TsPacket.keepOnlyPcr(packet, 0);
    TsPacket.setPcr(packet, 0, ticks);
    if (discontinuity) {
      TsPacket.markDiscontinuity(packet, 0);
    }
    sink.accept(packet, 0);
  }

  /** Returns the continuity counter for the next packet of a PID that has a payload. */
  public int nextContinuity(int pid) {
    return counters[pid] & 0x0F;
  }
}
