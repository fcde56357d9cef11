package io.mendcast.codec.h264.intra;

import java.util.Arrays;
import java.util.function.IntBinaryOperator;

/** The luma of a picture, or one of its two planes of chroma. */
public final class SamplePlane {
  private final int width;
  private final int side;
  private final byte[] samples;

  SamplePlane(int columns, int rows, int side) {
    this.side = side;
    width = columns * side;
    samples = new byte[width * rows * side];
  }

  static int clip(int value) {
    return Math.max(0, Math.min(255, value));
  }

  /** Returns the side of a macroblock in samples. */
  public int side() {
    return side;
  }

  public int get(int x, int y) {
    return samples[y * width + x] & 0xFF;
  }

  /** Sets a square of samples from a function of the place within it. */
  void fill(int left, int top, int size, IntBinaryOperator values) {
    for (int y = 0; y < size; y++) {
      for (int x = 0; x < size; x++) {
        samples[(top + y) * width + left + x] = (byte) clip(values.applyAsInt(x, y));
      }
    }
  }

  /** Adds the transform of a block of scaled coefficients. */
  void add(int left, int top, int size, int[] block) {
    if (Arrays.stream(block).anyMatch(value -> value != 0)) {
      Residual.transform(block, size);
      fill(left, top, size, (x, y) -> get(left + x, top + y) + block[y * size + x]);
    }
  }
}
