package io.mendcast.codec.ts;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import java.util.Arrays;

/** Reads the header of the TS packet at an offset (ISO/IEC 13818-1, 2.4.3). */
public final class TsPacket {
  public static final byte SYNC = 0x47;
  public static final int PID_COUNT = 0x2000;
  public static final int NULL_PID = 0x1FFF;

  private TsPacket() {}

  /** Returns the packet identifier, from 0 to 8191. */
  public static int pid(byte[] bytes, int offset) {
    return uint16(bytes, offset + 1) & 0x1FFF;
  }

  public static boolean hasError(byte[] bytes, int offset) {
    return (bytes[offset + 1] & 0x80) != 0;
  }

  public static boolean startsUnit(byte[] bytes, int offset) {
    return (bytes[offset + 1] & 0x40) != 0;
  }

  public static boolean isScrambled(byte[] bytes, int offset) {
    return (bytes[offset + 3] & 0xC0) != 0;
  }

  public static int continuity(byte[] bytes, int offset) {
    return bytes[offset + 3] & 0x0F;
  }

  /** Returns where in the array the payload starts: at the packet's end if there is none. */
  public static int payloadStart(byte[] bytes, int offset) {
    return switch (bytes[offset + 3] & 0x30) {
      case 0x10 -> offset + 4;
      case 0x30 -> offset + Math.min(PACKET_BYTES, 5 + (bytes[offset + 4] & 0xFF));
      default -> offset + PACKET_BYTES;
    };
  }

  public static boolean marksDiscontinuity(byte[] bytes, int offset) {
    return adaptationBytes(bytes, offset) >= 1 && (bytes[offset + 5] & 0x80) != 0;
  }

  /** Sets the discontinuity indicator of a packet that has a PCR. */
  public static void markDiscontinuity(byte[] bytes, int offset) {
    bytes[offset + 5] |= (byte) 0x80;
  }

  /** Overwrites the 13 bits of a PID in the two bytes at an index, of a packet or of a table. */
  public static void putPid(byte[] bytes, int at, int pid) {
    bytes[at] = (byte) ((bytes[at] & 0xE0) | pid >> 8);
    bytes[at + 1] = (byte) pid;
  }

  /** Sets the continuity counter to the low four bits of a value. */
  public static void setContinuity(byte[] bytes, int offset, int value) {
    bytes[offset + 3] = (byte) ((bytes[offset + 3] & 0xF0) | (value & 0x0F));
  }

  /** Tells whether the packet has a payload, and so advances the continuity counter (2.4.3.3). */
  public static boolean hasPayload(byte[] bytes, int offset) {
    return (bytes[offset + 3] & 0x10) != 0;
  }

  /** Makes a packet that has a PCR into one that has nothing else. */
  public static void keepOnlyPcr(byte[] bytes, int offset) {
    bytes[offset + 1] &= 0x1F;
    bytes[offset + 3] = (byte) (0x20 | continuity(bytes, offset));
    bytes[offset + 4] = (byte) (PACKET_BYTES - 5);
    bytes[offset + 5] = 0x10;
    Arrays.fill(bytes, offset + 12, offset + PACKET_BYTES, (byte) 0xFF);
  }

  /** Returns the program clock reference in 27 MHz ticks, or -1. */
  public static long pcr(byte[] bytes, int offset) {
    if (adaptationBytes(bytes, offset) < 7 || (bytes[offset + 5] & 0x10) == 0) {
      return -1;
    }
    long high = (long) uint16(bytes, offset + 6) << 16 | uint16(bytes, offset + 8);
    int low = uint16(bytes, offset + 10);
    return (high << 1 | low >> 15) * 300 + (low & 0x1FF);
  }

  /** Overwrites the PCR of a packet that has one. */
  public static void setPcr(byte[] bytes, int offset, long ticks) {
    long field = (ticks / 300) << 15 | 0x7E00 | ticks % 300;
    for (int i = 0; i < 6; i++) {
      bytes[offset + 6 + i] = (byte) (field >> (40 - 8 * i));
    }
  }

  public static int uint16(byte[] bytes, int at) {
    return (bytes[at] & 0xFF) << 8 | (bytes[at + 1] & 0xFF);
  }

  private static int adaptationBytes(byte[] bytes, int offset) {
    return (bytes[offset + 3] & 0x20) == 0 ? 0 : bytes[offset + 4] & 0xFF;
  }
}
