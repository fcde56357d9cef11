package io.mendcast.concealment.h264;

import io.mendcast.codec.h264.data.MotionVector;
import io.mendcast.codec.h264.data.PictureMotion;
import org.jspecify.annotations.Nullable;

/**
 * A velocity for each cell of a frame, with a weight that is 0 where nothing is known. A velocity
 * is a motion vector divided by the time back to its reference.
 */
final class MotionField {
  /** The side of an 8x8 block, in quarter samples. */
  static final int BLOCK = 32;

  /**
   * Up to 720p a cell is an 8x8 block. Beyond, a macroblock is as fine, and a quarter of the work.
   */
  private static final int MAX_FINE_MACROBLOCKS = 3600;

  /** Cells that differ by less than this, in quarter samples a frame, count as agreeing. */
  private static final float AGREEMENT = 4;

  final int width;
  final float[] x;
  final float[] y;
  final float[] weight;

  private final int height;

  /** The side of a cell, in 8x8 blocks. */
  private final int span;

  /** Starts with nothing known of a frame of this size. */
  MotionField(PictureMotion size) {
    span = size.width() * size.height() > MAX_FINE_MACROBLOCKS ? 2 : 1;
    width = 2 * size.width() / span;
    height = 2 * size.height() / span;
    x = new float[width * height];
    y = new float[width * height];
    weight = new float[width * height];
  }

  /**
   * Carries each cell of a frame along its own motion, to where it is at another time.
   *
   * @param elapsed the frame's time less that other time
   * @param step the time from one frame to the next
   */
  static MotionField carried(PictureMotion motion, int elapsed, int step) {
    MotionField own = new MotionField(motion);
    for (int cell = 0; cell < own.x.length; cell++) {
      own.read(motion, cell);
    }
    if (elapsed == 0) {
      return own;
    }
    MotionField mean = new MotionField(motion);
    mean.gather(own, elapsed, null, 0);
    // The second pass favours the cells that are near the mean, which gives nearly their median.
    MotionField median = new MotionField(motion);
    median.gather(own, elapsed, mean, AGREEMENT / step);
    System.arraycopy(mean.weight, 0, median.weight, 0, mean.weight.length);
    return median;
  }

  /** Returns the cell of the 8x8 block in a column and a row. */
  int cellOf(int column, int row) {
    return row / span * width + column / span;
  }

  private void read(PictureMotion motion, int cell) {
    int block = span * (cell / width * width * span + cell % width);
    int ticks = motion.distance(0, block);
    int other = motion.distance(1, block);
    // A block with two references shows the motion from one of them to the other.
    int first = ticks == 0 ? 0 : motion.vector(0, block);
    int second = other == 0 || other == ticks ? 0 : motion.vector(1, block);
    ticks -= other == ticks ? 0 : other;
    if (ticks != 0) {
      x[cell] = (float) (MotionVector.x(first) - MotionVector.x(second)) / ticks;
      y[cell] = (float) (MotionVector.y(first) - MotionVector.y(second)) / ticks;
      weight[cell] = 1;
    }
  }

  private void gather(MotionField from, int elapsed, @Nullable MotionField guess, float agreement) {
    float scale = (float) elapsed / (BLOCK * span);
    for (int row = 0, cell = 0; row < height; row++) {
      for (int column = 0; column < width; column++, cell++) {
        if (from.weight[cell] > 0) {
          float vx = from.x[cell];
          float vy = from.y[cell];
          land(column + vx * scale, row + vy * scale, vx, vy, guess, agreement);
        }
      }
    }
    normalise();
  }

  /** Adds a velocity to the four cells around a place, by how much of each it covers. */
  private void land(
      float column, float row, float vx, float vy, @Nullable MotionField guess, float agreement) {
    if (column <= -1 || row <= -1) {
      return;
    }
    int top = (int) (row + 1) - 1;
    int left = (int) (column + 1) - 1;
    for (int r = top < 0 ? 0 : top; r <= top + 1 && r < height; r++) {
      float down = r == top ? 1 - (row - top) : row - top;
      for (int c = left < 0 ? 0 : left; c <= left + 1 && c < width; c++) {
        int at = r * width + c;
        float share = down * (c == left ? 1 - (column - left) : column - left);
        if (share > 0) {
          add(at, vx, vy, guess == null ? share : share / (agreement + guess.distance(at, vx, vy)));
        }
      }
    }
  }

  float distance(int cell, float vx, float vy) {
    return Math.abs(x[cell] - vx) + Math.abs(y[cell] - vy);
  }

  /** Adds to a weighted sum, which {@link #normalise} turns into a mean. */
  void add(int cell, float vx, float vy, float share) {
    x[cell] += share * vx;
    y[cell] += share * vy;
    weight[cell] += share;
  }

  void normalise() {
    for (int i = 0; i < x.length; i++) {
      if (weight[i] > 0) {
        x[i] /= weight[i];
        y[i] /= weight[i];
      }
    }
  }

  /** Gives each cell that has no velocity the mean of its nearest neighbours that have. */
  void fillGaps() {
    int[] steps = new int[x.length];
    int[] queue = new int[x.length];
    int end = 0;
    for (int i = 0; i < x.length; i++) {
      if (weight[i] > 0) {
        steps[i] = 1;
        queue[end++] = i;
      }
    }
    for (int head = 0; head < end; head++) {
      int at = queue[head];
      if (steps[at] > 1) {
        x[at] /= weight[at];
        y[at] /= weight[at];
      }
      for (int next : neighbours(at)) {
        if (steps[next] == 0) {
          steps[next] = steps[at] + 1;
          queue[end++] = next;
        }
        if (steps[next] > steps[at]) {
          add(next, x[at], y[at], 1);
        }
      }
    }
  }

  /** Returns the four neighbours of a cell, or itself where the picture ends. */
  private int[] neighbours(int at) {
    int column = at % width;
    return new int[] {
      column > 0 ? at - 1 : at,
      column < width - 1 ? at + 1 : at,
      at >= width ? at - width : at,
      at + width < x.length ? at + width : at
    };
  }
}
