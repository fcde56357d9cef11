package io.mendcast.benchmarks.conceal;

import io.mendcast.codec.h264.data.MotionVector;
import io.mendcast.codec.h264.data.PictureMotion;
import io.mendcast.codec.h264.data.SliceWriter;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * Chooses the vector of each lost macroblock that borders on one that arrived. The best is that
 * which best predicts the samples just outside it: the external boundary matching error.
 */
final class BoundaryMatching {
  enum Method {
    /** Among the concealer's own, none, and the neighbours', as in Communicating Pictures. */
    CANDIDATES,
    /** The same, and then by a search around the best, as in Amiri's thesis. */
    SEARCH,
    /** The mean of the concealer's own and the best of that search. */
    MEAN,
    /** A control that no receiver can have: the search, on the lost samples themselves. */
    CEILING
  }

  private static final int SIDE = 16;

  /** How many rows outside are compared. */
  private static final int DEPTH = 4;

  /**
   * A vector replaces the concealer's own if its error is under this share. With no margin, more do
   * harm.
   */
  private static final double MARGIN = 0.6;

  private static final int[][] AROUND = {{0, -1}, {-1, 0}, {1, 0}, {0, 1}};

  private final Method method;
  private final Luma picture;
  private final Luma reference;
  private final PictureMotion arrived;
  private final SliceWriter.Vectors guessed;

  BoundaryMatching(
      Method method,
      Luma picture,
      Luma reference,
      PictureMotion arrived,
      SliceWriter.Vectors guessed) {
    this.method = method;
    this.picture = picture;
    this.reference = reference;
    this.arrived = arrived;
    this.guessed = guessed;
  }

  /** Returns the vectors for a reference that lies so far back. */
  SliceWriter.Vectors choose(int distance) {
    Integer[] chosen = new Integer[arrived.width() * arrived.height()];
    for (int i = 0; i < chosen.length; i++) {
      int x = i % arrived.width();
      int y = i / arrived.width();
      double own = arrived.has(i) ? 0 : error(x, y, guessed);
      if (own > 0) {
        int best = best(x, y, candidates(x, y, distance));
        best = method == Method.CANDIDATES ? best : search(x, y, best);
        chosen[i] = error(x, y, best) < MARGIN * own ? best : null;
      }
    }
    return (list, column, row) -> {
      Integer vector = chosen[row / 2 * arrived.width() + column / 2];
      int own = guessed.of(list, column, row);
      if (vector == null) {
        return own;
      }
      return method == Method.MEAN
          ? MotionVector.of(
              (MotionVector.x(own) + MotionVector.x(vector)) / 2,
              (MotionVector.y(own) + MotionVector.y(vector)) / 2)
          : vector;
    };
  }

  /** Returns none, and the vectors of the 8x8 blocks in and around a macroblock. */
  private Set<Integer> candidates(int x, int y, int distance) {
    Set<Integer> candidates = new LinkedHashSet<>(Set.of(MotionVector.of(0, 0)));
    for (int row = 2 * y - 1; row <= 2 * y + 2; row++) {
      for (int column = 2 * x - 1; column <= 2 * x + 2; column++) {
        int block = row * 2 * arrived.width() + column;
        if (row >> 1 == y && column >> 1 == x) {
          candidates.add(guessed.of(0, column, row));
        } else if (hasArrived(column >> 1, row >> 1) && arrived.distance(0, block) != 0) {
          int vector = arrived.vector(0, block);
          int its = arrived.distance(0, block);
          candidates.add(
              MotionVector.of(
                  MotionVector.x(vector) * distance / its,
                  MotionVector.y(vector) * distance / its));
        }
      }
    }
    return candidates;
  }

  /** Looks around a vector in ever finer steps, from 4 samples to a quarter. */
  private int search(int x, int y, int start) {
    int best = start;
    for (int step = 16; step > 0; step /= 2) {
      Set<Integer> near = new LinkedHashSet<>(Set.of(best));
      for (int i = 0; i < 9; i++) {
        near.add(
            MotionVector.of(
                MotionVector.x(best) + step * (i % 3 - 1),
                MotionVector.y(best) + step * (i / 3 - 1)));
      }
      best = best(x, y, near);
    }
    return best;
  }

  private int best(int x, int y, Set<Integer> vectors) {
    int best = 0;
    double least = Double.MAX_VALUE;
    for (int vector : vectors) {
      double error = error(x, y, vector);
      if (error < least) {
        least = error;
        best = vector;
      }
    }
    return best;
  }

  private double error(int x, int y, int vector) {
    return error(x, y, (list, column, row) -> vector);
  }

  /** Sums over the sides that arrived. Each sample there moves as the block next to it does. */
  private double error(int x, int y, SliceWriter.Vectors vectors) {
    double sum = 0;
    for (int[] side : AROUND) {
      for (int i = 0; i < SIDE * DEPTH && hasArrived(x + side[0], y + side[1]); i++) {
        int innerX = SIDE * x + (side[0] == 0 ? i % SIDE : side[0] < 0 ? 0 : SIDE - 1);
        int innerY = SIDE * y + (side[1] == 0 ? i % SIDE : side[1] < 0 ? 0 : SIDE - 1);
        int out = method == Method.CEILING ? -(i / SIDE) * SIDE / DEPTH : 1 + i / SIDE;
        int outerX = innerX + side[0] * out;
        int outerY = innerY + side[1] * out;
        int vector = vectors.of(0, innerX / 8, innerY / 8);
        sum += Math.abs(picture.at(outerX, outerY) - reference.predicted(outerX, outerY, vector));
      }
    }
    return sum;
  }

  private boolean hasArrived(int x, int y) {
    return x >= 0
        && y >= 0
        && x < arrived.width()
        && y < arrived.height()
        && arrived.has(y * arrived.width() + x);
  }
}
