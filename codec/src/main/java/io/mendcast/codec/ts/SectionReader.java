package io.mendcast.codec.ts;

import java.util.Arrays;
import java.util.function.Consumer;

/** Joins the packets of one PID into PSI sections, and passes on those that are sound. */
public final class SectionReader {
  /** The standard allows 1,024 bytes for a PAT or PMT section, but the length field allows this. */
  private static final int MAX_BYTES = 3 + 0xFFF;

  private static final int MIN_BYTES = 12;
  private static final int[] CRC_TABLE = crcTable();

  private final Consumer<byte[]> sections;
  private final byte[] section = new byte[MAX_BYTES];
  private int length;

  public SectionReader(Consumer<byte[]> sections) {
    this.sections = sections;
  }

  public void accept(byte[] bytes, int offset) {
    int from = TsPacket.payloadStart(bytes, offset);
    int to = offset + TsFramer.PACKET_BYTES;
    if (from == to || !TsPacket.startsUnit(bytes, offset)) {
      resume(bytes, from, to);
      return;
    }
    int start = Math.min(to, from + 1 + (bytes[from] & 0xFF));
    resume(bytes, from + 1, start);
    length = 0;
    while (start < to && bytes[start] != (byte) 0xFF) {
      start = append(bytes, start, to);
    }
  }

  private void resume(byte[] bytes, int from, int to) {
    if (length > 0) {
      append(bytes, from, to);
    }
  }

  /** Returns where the section ended, or {@code to} if it goes on. */
  private int append(byte[] bytes, int from, int to) {
    for (int at = from; at < to; ) {
      section[length++] = bytes[at++];
      if (length >= 3 && length == 3 + (TsPacket.uint16(section, 1) & 0xFFF)) {
        boolean current = (section[5] & 1) != 0;
        if (length >= MIN_BYTES && current && crc(section, length) == 0) {
          sections.accept(Arrays.copyOf(section, length));
        }
        length = 0;
        return at;
      }
    }
    return to;
  }

  /** CRC-32/MPEG-2, which unlike the JDK's is not reflected. It is 0 over a sound section. */
  public static int crc(byte[] bytes, int length) {
    int crc = -1;
    for (int i = 0; i < length; i++) {
      crc = crc << 8 ^ CRC_TABLE[(crc >>> 24 ^ bytes[i]) & 0xFF];
    }
    return crc;
  }

  private static int[] crcTable() {
    int[] table = new int[256];
    for (int i = 0; i < table.length; i++) {
      int crc = i << 24;
      for (int bit = 0; bit < 8; bit++) {
        crc = crc << 1 ^ (crc < 0 ? 0x04C11DB7 : 0);
      }
      table[i] = crc;
    }
    return table;
  }
}
