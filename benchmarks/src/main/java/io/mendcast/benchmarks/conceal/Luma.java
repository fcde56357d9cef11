package io.mendcast.benchmarks.conceal;

import io.mendcast.codec.h264.data.MotionVector;

/** One decoded picture's luma, which can be read between its samples as H.264 predicts. */
final class Luma {
  private static final int[] TAPS = {1, -5, 20, 20, -5, 1};

  private final byte[] pictures;
  private final int start;
  private final int width;
  private final int height;

  /** Takes one of the pictures that lie end to end. */
  Luma(byte[] pictures, int index, int width, int height) {
    this.pictures = pictures;
    start = index * width * height;
    this.width = width;
    this.height = height;
  }

  int at(int x, int y) {
    int row = Math.max(0, Math.min(height - 1, y));
    return pictures[start + row * width + Math.max(0, Math.min(width - 1, x))] & 0xFF;
  }

  /** Returns what a vector predicts for a place. A quarter sample is a mean of half samples. */
  double predicted(int x, int y, int vector) {
    int qx = 4 * x + MotionVector.x(vector);
    int qy = 4 * y + MotionVector.y(vector);
    return (half(qx >> 1, qy >> 1) + half((qx + 1) >> 1, (qy + 1) >> 1)) / 2;
  }

  private double half(int hx, int hy) {
    double sum = 0;
    if ((hy & 1) != 0) {
      for (int i = 0; i < TAPS.length; i++) {
        sum += TAPS[i] * half(hx, hy - 5 + 2 * i);
      }
    } else if ((hx & 1) != 0) {
      for (int i = 0; i < TAPS.length; i++) {
        sum += TAPS[i] * at((hx >> 1) - 2 + i, hy >> 1);
      }
    } else {
      return at(hx >> 1, hy >> 1);
    }
    return sum / 32;
  }
}
