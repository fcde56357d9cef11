package io.mendcast.codec.h264;

import io.mendcast.codec.frames.StartCodes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Cuts raw H.264 (Annex B) into access units, as its bytes come. Nothing marks the end of one, so
 * it is known only when the next begins (7.4.1.2.3).
 */
public final class H264Splitter {
  private static final int SEI = 6;

  private byte[] bytes = new byte[1 << 16];
  private int length;
  private int scanned;
  private boolean hasSlice;

  /** Tells whether a stream's first bytes are a start code, and a header that H.264 allows. */
  public static boolean begins(byte[] head) {
    int at = StartCodes.find(head, 0) + 3;
    if (!StartCodes.startsWithUnit(head) || at >= head.length || head[at] < 0) {
      return false;
    }
    boolean reference = (head[at] & 0x60) != 0;
    return switch (head[at] & 0x1F) {
      case 1 -> true;
      case H264Units.IDR_SLICE, H264Units.SPS, H264Units.PPS -> reference;
      case SEI, H264Units.DELIMITER -> !reference;
      default -> false;
    };
  }

  /** Takes the next bytes, cut anywhere. */
  public void add(byte[] more, int count) {
    if (length + count > bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * (length + count));
    }
    System.arraycopy(more, 0, bytes, length, count);
    length += count;
  }

  /** Returns how many bytes wait for the end of their access unit. */
  public int waitingBytes() {
    return length;
  }

  /** Returns the next access unit, if it is whole. */
  public byte @Nullable [] poll() {
    for (; scanned + 4 < length; scanned++) {
      if (bytes[scanned + 2] != 1 || bytes[scanned + 1] != 0 || bytes[scanned] != 0) {
        continue;
      }
      int type = bytes[scanned + 3] & 0x1F;
      boolean slice = type == 1 || type == H264Units.IDR_SLICE;
      // A set bit is the code of first_mb_in_slice = 0.
      boolean first = slice ? bytes[scanned + 4] < 0 : type >= SEI && type <= H264Units.DELIMITER;
      if (first && hasSlice) {
        return take(scanned);
      }
      hasSlice |= slice;
    }
    return null;
  }

  /** Returns what is left when the stream has ended. */
  public byte[] finish() {
    return take(length);
  }

  private byte[] take(int count) {
    byte[] unit = Arrays.copyOf(bytes, count);
    length -= count;
    System.arraycopy(bytes, count, bytes, 0, length);
    scanned = 0;
    hasSlice = false;
    return unit;
  }
}
