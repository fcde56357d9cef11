package io.mendcast.codec.ts;

/** Reads the header of an audio or video PES packet (ISO/IEC 13818-1, 2.4.3.6). */
public final class PesHeader {
  public static final int FIXED_BYTES = 9;
  public static final int MAX_BYTES = FIXED_BYTES + 255;

  private PesHeader() {}

  public static boolean isValid(byte[] bytes, int from, int to) {
    return to - from >= FIXED_BYTES
        && bytes[from] == 0
        && bytes[from + 1] == 0
        && bytes[from + 2] == 1
        && (bytes[from + 6] & 0xC0) == 0x80;
  }

  public static boolean isScrambled(byte[] bytes, int from) {
    return (bytes[from + 6] & 0x30) != 0;
  }

  public static int length(byte[] bytes, int from) {
    return FIXED_BYTES + (bytes[from + 8] & 0xFF);
  }

  /** Returns the presentation time in 90 kHz ticks, or -1. */
  public static long pts(byte[] bytes, int from, int to) {
    return (bytes[from + 7] & 0x80) == 0 ? -1 : timestamp(bytes, from + FIXED_BYTES, to);
  }

  /** Returns the decoding time, which is the presentation time unless stated, or -1. */
  public static long dts(byte[] bytes, int from, int to) {
    return (bytes[from + 7] & 0xC0) == 0xC0
        ? timestamp(bytes, from + FIXED_BYTES + 5, to)
        : pts(bytes, from, to);
  }

  /** Tells whether a whole header with a PTS and a DTS lies between the two offsets. */
  public static boolean hasBothTimes(byte[] bytes, int from, int to) {
    return isValid(bytes, from, to)
        && (bytes[from + 7] & 0xC0) == 0xC0
        && from + FIXED_BYTES + 10 <= to;
  }

  /** Overwrites the PTS of a header that has one, with the low 33 bits of a value. */
  public static void setPts(byte[] bytes, int from, long ticks) {
    putTimestamp(bytes, from + FIXED_BYTES, ticks);
  }

  /** The same for the DTS of a header that has both. */
  public static void setDts(byte[] bytes, int from, long ticks) {
    putTimestamp(bytes, from + FIXED_BYTES + 5, ticks);
  }

  private static void putTimestamp(byte[] bytes, int at, long ticks) {
    bytes[at] = (byte) ((bytes[at] & 0xF1) | (ticks >> 29 & 0x0E));
    bytes[at + 1] = (byte) (ticks >> 22);
    bytes[at + 2] = (byte) (ticks >> 14 | 1);
    bytes[at + 3] = (byte) (ticks >> 7);
    bytes[at + 4] = (byte) (ticks << 1 | 1);
  }

  private static long timestamp(byte[] bytes, int at, int to) {
    if (at + 5 > to) {
      return -1;
    }
    return (long) (bytes[at] & 0x0E) << 29
        | (long) (TsPacket.uint16(bytes, at + 1) >> 1) << 15
        | TsPacket.uint16(bytes, at + 3) >> 1;
  }
}
