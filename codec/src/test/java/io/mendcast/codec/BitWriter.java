package io.mendcast.codec;

import java.io.ByteArrayOutputStream;

/** Writes one unit of a video stream for tests. */
public final class BitWriter {
  private final StringBuilder bits = new StringBuilder();

  public BitWriter bits(int count, long value) {
    for (int bit = count - 1; bit >= 0; bit--) {
      bits.append(value >> bit & 1);
    }
    return this;
  }

  public BitWriter flag(boolean value) {
    return bits(1, value ? 1 : 0);
  }

  public BitWriter ue(int... values) {
    for (int value : values) {
      bits(2 * (32 - Integer.numberOfLeadingZeros(value + 1)) - 1, value + 1);
    }
    return this;
  }

  /** Returns the unit with its start code, stop bit and emulation prevention. */
  public byte[] unit() {
    bits.append('1').append("0".repeat(-bits.length() & 7));
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(new byte[] {0, 0, 1});
    int zeros = 0;
    for (int at = 0; at < bits.length(); at += 8) {
      int value = Integer.parseInt(bits, at, at + 8, 2);
      if (zeros == 2 && value <= 3) {
        out.write(3);
        zeros = 0;
      }
      out.write(value);
      zeros = value == 0 ? zeros + 1 : 0;
    }
    return out.toByteArray();
  }
}
