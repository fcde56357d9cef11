package io.mendcast.codec.h264.data;

/** A motion vector in quarter samples, packed into an int. */
public final class MotionVector {
  private MotionVector() {}

  public static int of(int x, int y) {
    return x << 16 | (y & 0xFFFF);
  }

  public static int x(int vector) {
    return vector >> 16;
  }

  public static int y(int vector) {
    return (short) vector;
  }

  static int median(int a, int b, int c) {
    return of(middle(x(a), x(b), x(c)), middle(y(a), y(b), y(c)));
  }

  private static int middle(int a, int b, int c) {
    return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
  }
}
