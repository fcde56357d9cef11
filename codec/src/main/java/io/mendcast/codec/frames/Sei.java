package io.mendcast.codec.frames;

import org.jspecify.annotations.Nullable;

/** Walks the messages of an SEI unit, which H.264 and HEVC frame alike. */
public final class Sei {
  private static final int RECOVERY_POINT = 6;

  private Sei() {}

  /** Returns a reader at the payload of the recovery point message, if there is one. */
  public static @Nullable BitReader findRecoveryPoint(byte[] unit, int from, int to) {
    BitReader in = new BitReader(unit, from, to);
    while (in.isSound()) {
      int type = extendedByte(in);
      int size = extendedByte(in);
      if (type == RECOVERY_POINT && size > 0) {
        return in;
      }
      in.skip(8 * size);
    }
    return null;
  }

  private static int extendedByte(BitReader in) {
    int sum = 0;
    int next;
    do {
      next = in.bits(8);
      sum += next;
    } while (next == 0xFF);
    return sum;
  }
}
