package io.mendcast.codec.mpeg2;

/** Reads a unit of MPEG-2 video, which has no emulation prevention. Past its end are zeros. */
final class Mpeg2Bits {
  private final byte[] bytes;
  private int position;
  private boolean invalid;

  /** Starts after the byte that names the unit. */
  Mpeg2Bits(byte[] unit) {
    bytes = unit;
    position = Byte.SIZE;
  }

  int position() {
    return position;
  }

  /** Tells whether all that was read was there, and made sense. */
  boolean isSound() {
    return !invalid && position <= Byte.SIZE * bytes.length;
  }

  void reject() {
    invalid = true;
  }

  /** Returns the next bits, up to 24, and stays where it is. */
  int peek(int count) {
    int word = 0;
    for (int at = position >> 3; at < (position >> 3) + 4; at++) {
      word = word << 8 | (at < bytes.length ? bytes[at] & 0xFF : 0);
    }
    return count == 0 ? 0 : word << (position & 7) >>> (32 - count);
  }

  int bits(int count) {
    int value = peek(count);
    position += count;
    return value;
  }

  boolean flag() {
    return bits(1) != 0;
  }

  void skip(int count) {
    position += count;
  }
}
