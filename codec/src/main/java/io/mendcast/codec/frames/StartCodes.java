package io.mendcast.codec.frames;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Cuts an elementary stream that is in memory into its units, and joins them again. */
public final class StartCodes {
  private static final byte[] LONG_START_CODE = {0, 0, 0, 1};

  private StartCodes() {}

  /**
   * Returns what follows each start code, up to the next. Bytes before the first are left out.
   * Zeros at the end of a unit stay, since a unit that was cut short may need them.
   */
  public static List<byte[]> split(byte[] stream) {
    List<byte[]> units = new ArrayList<>();
    int code = find(stream, 0);
    while (code < stream.length) {
      int next = find(stream, code + 3);
      if (next > code + 3) {
        units.add(Arrays.copyOfRange(stream, code + 3, next));
      }
      code = next;
    }
    return units;
  }

  /** Joins NAL units, each after a start code of four bytes and without zeros at its end. */
  public static byte[] joinNalUnits(List<byte[]> units) {
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    for (byte[] unit : units) {
      stream.writeBytes(LONG_START_CODE);
      stream.writeBytes(trim(unit));
    }
    return stream.toByteArray();
  }

  /** Joins units of MPEG-2 video, in which zeros at the end may be part of the last field. */
  public static byte[] join(List<byte[]> units) {
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    for (byte[] unit : units) {
      stream.write(LONG_START_CODE, 1, 3);
      stream.writeBytes(unit);
    }
    return stream.toByteArray();
  }

  /** Returns a unit without the zeros at its end. */
  private static byte[] trim(byte[] unit) {
    int length = unit.length;
    while (length > 1 && unit[length - 1] == 0) {
      length--;
    }
    return length == unit.length ? unit : Arrays.copyOf(unit, length);
  }

  /** Tells whether nothing but zeros comes before the first start code. */
  public static boolean startsWithUnit(byte[] stream) {
    int at = 0;
    while (at < stream.length && stream[at] == 0) {
      at++;
    }
    return at == stream.length || (at >= 2 && stream[at] == 1);
  }

  /** Returns where the next start code of three bytes begins, or the length of the stream. */
  public static int find(byte[] stream, int from) {
    for (int at = from + 2; at < stream.length; at += stream[at] == 0 ? 1 : 3) {
      if (stream[at] == 1 && stream[at - 1] == 0 && stream[at - 2] == 0) {
        return at - 2;
      }
    }
    return stream.length;
  }
}
