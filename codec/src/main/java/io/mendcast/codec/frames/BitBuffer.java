package io.mendcast.codec.frames;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;

/** Writes the bits of one unit of a video stream. */
public final class BitBuffer {
  private byte[] bytes = new byte[64];
  private int length;

  /** Returns the number of bits so far. */
  public int length() {
    return length;
  }

  /** Appends the low bits of a value, up to 32. */
  public BitBuffer bits(int count, int value) {
    reserve(count);
    for (int bit = count - 1; bit >= 0; bit--, length++) {
      bytes[length >> 3] |= (byte) ((value >>> bit & 1) << (7 - (length & 7)));
    }
    return this;
  }

  public BitBuffer zeros(int count) {
    reserve(count);
    length += count;
    return this;
  }

  public BitBuffer flag(boolean value) {
    return bits(1, value ? 1 : 0);
  }

  /** Appends an unsigned Exp-Golomb code. */
  public BitBuffer ue(int value) {
    int width = Integer.SIZE - Integer.numberOfLeadingZeros(value + 1);
    return bits(width - 1, 0).bits(width, value + 1);
  }

  /** Appends a signed Exp-Golomb code. */
  public BitBuffer se(int value) {
    return ue(value > 0 ? 2 * value - 1 : -2 * value);
  }

  /** Appends the bits of an array between two bit positions. */
  public BitBuffer copy(byte[] source, int from, int to) {
    int at = from;
    reserve(Math.max(0, to - from));
    for (; at < to && (length & 7) != 0; at++) {
      bits(1, source[at >> 3] >> (7 - (at & 7)));
    }
    for (; at + 16 <= to; at += 8, length += 8) {
      int pair = source[at >> 3] << 8 | (source[(at >> 3) + 1] & 0xFF);
      bytes[length >> 3] = (byte) (pair >> (8 - (at & 7)));
    }
    for (; at < to; at++) {
      bits(1, source[at >> 3] >> (7 - (at & 7)));
    }
    return this;
  }

  /** Fills the last byte with ones or zeros. */
  public BitBuffer align(boolean ones) {
    return bits(-length & 7, ones ? -1 : 0);
  }

  /** Adds to the number that all the bits so far spell, as an arithmetic coder does. */
  public void add(int amount) {
    int carry = amount << (-length & 7);
    for (int at = (length - 1) >> 3; carry != 0 && at >= 0; at--) {
      carry += bytes[at] & 0xFF;
      bytes[at] = (byte) carry;
      carry >>= 8;
    }
  }

  public void setLastBit() {
    bytes[(length - 1) >> 3] |= (byte) (1 << (-length & 7));
  }

  /** Returns the bits, with zeros to fill the last byte. */
  public byte[] toBytes() {
    return Arrays.copyOf(bytes, (length + 7) >> 3);
  }

  /** Returns the bits as a NAL unit: with emulation prevention bytes, and no start code. */
  public byte[] toNalUnit() {
    ByteArrayOutputStream unit = new ByteArrayOutputStream(length / 8 + 16);
    int zeros = 0;
    int copied = 0;
    int end = (length + 7) >> 3;
    for (int at = 0; at < end; at++) {
      if (zeros == 2 && (bytes[at] & 0xFF) <= 3) {
        unit.write(bytes, copied, at - copied);
        unit.write(3);
        copied = at;
        zeros = 0;
      }
      zeros = bytes[at] == 0 ? zeros + 1 : 0;
    }
    unit.write(bytes, copied, end - copied);
    return unit.toByteArray();
  }

  private void reserve(int bits) {
    int needed = (length + bits + 7) >> 3;
    if (needed > bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * needed);
    }
  }
}
