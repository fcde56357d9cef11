package io.mendcast.protocol.wire;

import io.mendcast.protocol.message.Summary;
import io.mendcast.protocol.wire.Rejection.Reason;
import java.nio.ByteBuffer;

/** The kinds of field that several messages use. Readers throw on a value out of range. */
final class Fields {
  private static final double SHARE_UNITS = 0xffff;
  private static final int MICROS_UNIT = 100;

  /** The longest time that {@link #putMicros} can write. */
  static final int MAX_MICROS = 0xffff * MICROS_UNIT;

  private Fields() {}

  static int unsigned(ByteBuffer in) {
    return Byte.toUnsignedInt(in.get());
  }

  /** A share from 0 to 1, in 16 bits. */
  static void putShare(double share, ByteBuffer out) {
    out.putChar((char) Math.round(share * SHARE_UNITS));
  }

  static double share(ByteBuffer in) {
    return in.getChar() / SHARE_UNITS;
  }

  /** A short time, in 16 bits of 100 microseconds. */
  static void putMicros(int micros, ByteBuffer out) {
    out.putChar((char) (micros / MICROS_UNIT));
  }

  static int micros(ByteBuffer in) {
    return in.getChar() * MICROS_UNIT;
  }

  /** A count of receivers, 7 bits to a byte, lowest first; the top bit says that more follow. */
  static void putCount(int count, ByteBuffer out) {
    int rest = count;
    for (; rest >= 0x80; rest >>>= 7) {
      out.put((byte) (rest | 0x80));
    }
    out.put((byte) rest);
  }

  static int countBytes(int count) {
    return (Integer.SIZE - Integer.numberOfLeadingZeros(count | 1) + 6) / 7;
  }

  static int count(ByteBuffer in) throws Rejection {
    int count = 0;
    for (int shift = 0; shift < 28; shift += 7) {
      int next = unsigned(in);
      count |= (next & 0x7f) << shift;
      if (next < 0x80) {
        require(count <= Summary.MAX_RECEIVERS);
        return count;
      }
    }
    throw new Rejection(Reason.DAMAGED);
  }

  static byte[] bytes(ByteBuffer in, int length, int max) throws Rejection {
    require(length <= max);
    byte[] bytes = new byte[length];
    in.get(bytes);
    return bytes;
  }

  static void require(boolean sound) throws Rejection {
    if (!sound) {
      throw new Rejection(Reason.DAMAGED);
    }
  }
}
