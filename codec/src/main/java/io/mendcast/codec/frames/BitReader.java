package io.mendcast.codec.frames;

/**
 * Reads the bits of a NAL unit, leaving out emulation prevention bytes. It never throws: past the
 * end, or on a value out of range, it gives zeros and remembers, so a parser checks once at its
 * end.
 */
public final class BitReader {
  private final byte[] bytes;
  private final int limit;
  private int position;
  private int zeros;
  private long cache;
  private int cachedBits;
  private int bitsRead;
  private boolean exhausted;
  private boolean invalid;

  public BitReader(byte[] bytes, int from, int to) {
    this.bytes = bytes;
    this.position = from;
    this.limit = to;
  }

  /** Returns the width of a field that picks one of {@code count} things: Ceil(Log2(count)). */
  public static int bitsToIndex(int count) {
    return count <= 1 ? 0 : Integer.SIZE - Integer.numberOfLeadingZeros(count - 1);
  }

  /** Tells whether reading went past the end, so that more bytes might help. */
  public boolean isExhausted() {
    return exhausted;
  }

  public boolean isSound() {
    return !exhausted && !invalid;
  }

  /** Returns the number of bits read, not counting emulation prevention bytes. */
  public int position() {
    return bitsRead;
  }

  public void reject() {
    invalid = true;
  }

  public boolean flag() {
    return bits(1) != 0;
  }

  /** Reads up to 32 bits. */
  public int bits(int count) {
    while (cachedBits < count) {
      cache = cache << 8 | nextByte();
      cachedBits += 8;
    }
    cachedBits -= count;
    bitsRead += count;
    return (int) (cache >>> cachedBits & ((1L << count) - 1));
  }

  public void skip(int count) {
    for (int left = count; left > 0 && !exhausted; left -= 32) {
      bits(Math.min(left, 32));
    }
  }

  /** Reads an unsigned Exp-Golomb code that may not exceed {@code max}. */
  public int ue(int max) {
    long value = code();
    if (value > max) {
      invalid = true;
      return 0;
    }
    return (int) value;
  }

  /** Reads a signed Exp-Golomb code. */
  public int se() {
    long value = code();
    return (int) ((value & 1) == 1 ? (value + 1) / 2 : -(value / 2));
  }

  /** Skips Exp-Golomb codes, signed or not. */
  public void skipCodes(int count) {
    for (int i = 0; i < count; i++) {
      code();
    }
  }

  private long code() {
    int leadingZeros = 0;
    while (isSound() && !flag()) {
      invalid |= ++leadingZeros == 32;
    }
    return isSound() ? (1L << leadingZeros) - 1 + Integer.toUnsignedLong(bits(leadingZeros)) : 0;
  }

  private int nextByte() {
    if (zeros >= 2 && position < limit && bytes[position] == 3) {
      position++;
      zeros = 0;
    }
    if (position >= limit) {
      exhausted = true;
      return 0;
    }
    int value = bytes[position++] & 0xFF;
    zeros = value == 0 ? zeros + 1 : 0;
    return value;
  }
}
