package io.mendcast.codec.entropy;

import io.mendcast.codec.frames.BitBuffer;

/**
 * The bits of a NAL unit, without its emulation prevention bytes (7.3.1). Like {@link
 * io.mendcast.codec.frames.BitReader} it gives zeros past the end and never throws, but it can also
 * look ahead and move about, which slice data needs.
 */
public final class Rbsp {
  private static final int PADDING_BYTES = 4;

  private final byte[] bytes;
  private final int length;
  private final int lastOne;
  private int position;
  private boolean invalid;

  public Rbsp(byte[] unit) {
    bytes = new byte[unit.length + PADDING_BYTES];
    int count = 0;
    int zeros = 0;
    for (byte value : unit) {
      if (zeros >= 2 && value == 3) {
        zeros = 0;
      } else {
        bytes[count++] = value;
        zeros = value == 0 ? zeros + 1 : 0;
      }
    }
    length = 8 * count;
    while (count > 0 && bytes[count - 1] == 0) {
      count--;
    }
    lastOne = count == 0 ? 0 : 8 * count - 1 - Integer.numberOfTrailingZeros(bytes[count - 1]);
  }

  /** Appends the bits between two positions to a buffer. */
  public void copyTo(BitBuffer out, int from, int to) {
    out.copy(bytes, from, to);
  }

  /** Returns the position of the last bit that is set: the stop bit, if the unit is whole. */
  public int stopBit() {
    return lastOne;
  }

  public int length() {
    return length;
  }

  public int position() {
    return position;
  }

  public void seek(int bit) {
    position = bit;
  }

  public void reject() {
    invalid = true;
  }

  public boolean isRejected() {
    return invalid;
  }

  /** Returns the next 1 to 25 bits, and stays where it is. */
  public int peek(int count) {
    if (position >= length) {
      return 0;
    }
    int at = position >> 3;
    int word =
        bytes[at] << 24
            | (bytes[at + 1] & 0xFF) << 16
            | (bytes[at + 2] & 0xFF) << 8
            | (bytes[at + 3] & 0xFF);
    return word << (position & 7) >>> (32 - count);
  }

  /** Reads up to 25 bits. */
  public int bits(int count) {
    int value = count == 0 ? 0 : peek(count);
    position += count;
    return value;
  }

  /** Reads one bit. */
  public int bit() {
    int at = position++;
    return at < length ? bytes[at >> 3] >> (~at & 7) & 1 : 0;
  }

  /** Reads zeros and the one after them, and returns how many zeros there were. */
  public int zerosBeforeOne() {
    int zeros = Integer.numberOfLeadingZeros(peek(25)) - 7;
    position += zeros + 1;
    return atMost(24, zeros);
  }

  public int ue(int max) {
    int zeros = zerosBeforeOne();
    return atMost(max, (1 << zeros) - 1 + bits(zeros));
  }

  public int se() {
    int code = ue(1 << 16);
    return (code & 1) == 1 ? (code + 1) / 2 : -(code / 2);
  }

  /** Returns the value if it is in range, and otherwise rejects the unit and returns 0. */
  public int atMost(int max, int value) {
    invalid |= value > max;
    return value > max ? 0 : value;
  }
}
