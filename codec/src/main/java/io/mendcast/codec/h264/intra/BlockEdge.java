package io.mendcast.codec.h264.intra;

import java.util.function.IntBinaryOperator;

/**
 * The samples around a square block, and the predictions that follow from them (8.3). They are kept
 * in one line: up the left side, round the corner, and along the top to twice the block's width.
 */
final class BlockEdge {
  static final int DC = 2;

  private static final int GREY = 128;

  /** Which neighbours of a block may be used. */
  record Sides(boolean left, boolean corner, boolean top, boolean topRight) {}

  private final int side;
  private final Sides has;
  private int[] line;

  BlockEdge(SamplePlane plane, int x, int y, int side, Sides has) {
    this.side = side;
    this.has = has;
    line = new int[3 * side + 1];
    line[side] = has.corner ? plane.get(x - 1, y - 1) : GREY;
    for (int i = 0; i < side; i++) {
      line[side - 1 - i] = has.left ? plane.get(x - 1, y + i) : GREY;
      line[side + 1 + i] = has.top ? plane.get(x + i, y - 1) : GREY;
    }
    for (int i = side; i < 2 * side; i++) {
      line[side + 1 + i] = has.topRight ? plane.get(x + i, y - 1) : line[2 * side];
    }
  }

  /** Filters the samples, as 8x8 prediction does first (8.3.2.2.1). */
  void smooth() {
    int[] smoothed = new int[line.length];
    for (int i = 0; i < line.length; i++) {
      if (!has.corner) {
        line[side] = line[i < side ? side - 1 : side + 1];
      }
      smoothed[i] = mean3(i);
    }
    line = smoothed;
  }

  /** Returns the sample at each x and y for a mode of Intra_4x4 or Intra_8x8. */
  IntBinaryOperator small(int mode) {
    return switch (mode) {
      case 0 -> (x, y) -> top(x);
      case 1 -> (x, y) -> left(y);
      case DC -> flat(mean(0, 0, side, has.left, has.top));
      case 3 -> (x, y) -> mean3(side + 2 + x + y);
      case 4 -> (x, y) -> mean3(side + x - y);
      case 5 ->
          (x, y) ->
              2 * x < y
                  ? mean3(side + 1 + 2 * x - y)
                  : y % 2 == 0 ? mean2(side + x - y / 2) : mean3(side + x - y / 2);
      case 6 ->
          (x, y) ->
              2 * y < x
                  ? mean3(side - 1 - 2 * y + x)
                  : x % 2 == 0 ? mean2(side - 1 - y + x / 2) : mean3(side - y + x / 2);
      case 7 -> (x, y) -> y % 2 == 0 ? mean2(side + 1 + x + y / 2) : mean3(side + 2 + x + y / 2);
      default -> (x, y) -> x % 2 == 0 ? mean2(side - 2 - y - x / 2) : mean3(side - 2 - y - x / 2);
    };
  }

  /** Returns the same for a mode of Intra_16x16. */
  IntBinaryOperator large(int mode) {
    return mode == 3 ? slope(5) : small(mode);
  }

  /** Returns the same for an intra_chroma_pred_mode. */
  IntBinaryOperator chroma(int mode) {
    if (mode != 0) {
      return mode == 3 ? slope(34) : small(2 - mode);
    }
    int[] means = {
      mean(0, 0, 4, has.left, has.top),
      mean(4, 0, 4, has.left && !has.top, has.top),
      mean(0, 4, 4, has.left, has.top && !has.left),
      mean(4, 4, 4, has.left, has.top)
    };
    return (x, y) -> means[2 * (y / 4) + x / 4];
  }

  private IntBinaryOperator slope(int gain) {
    int middle = side / 2 - 1;
    int across = 0;
    int down = 0;
    for (int i = 1; i <= side / 2; i++) {
      across += i * (top(middle + i) - top(middle - i));
      down += i * (left(middle + i) - left(middle - i));
    }
    int base = 16 * (left(side - 1) + top(side - 1)) + 16;
    int stepX = (gain * across + 32) >> 6;
    int stepY = (gain * down + 32) >> 6;
    return (x, y) -> SamplePlane.clip((base + stepX * (x - middle) + stepY * (y - middle)) >> 5);
  }

  private static IntBinaryOperator flat(int value) {
    return (x, y) -> value;
  }

  private int mean(int x, int y, int length, boolean ofLeft, boolean ofTop) {
    int count = (ofLeft ? length : 0) + (ofTop ? length : 0);
    int sum = count / 2;
    for (int i = 0; i < length; i++) {
      sum += (ofLeft ? left(y + i) : 0) + (ofTop ? top(x + i) : 0);
    }
    return count == 0 ? GREY : sum / count;
  }

  private int top(int x) {
    return line[side + 1 + x];
  }

  private int left(int y) {
    return line[side - 1 - y];
  }

  private int mean2(int first) {
    return (at(first) + at(first + 1) + 1) >> 1;
  }

  private int mean3(int centre) {
    return (at(centre - 1) + 2 * at(centre) + at(centre + 1) + 2) >> 2;
  }

  private int at(int index) {
    return line[Math.max(0, Math.min(line.length - 1, index))];
  }
}
