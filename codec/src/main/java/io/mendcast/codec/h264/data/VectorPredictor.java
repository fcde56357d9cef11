package io.mendcast.codec.h264.data;

import org.jspecify.annotations.Nullable;

/** Derives motion from the neighbours (8.4.1.1 and 8.4.1.3), or by direct prediction (8.4.1.2). */
final class VectorPredictor {
  private static final int NONE = -1;

  private final Macroblocks grid;

  VectorPredictor(Macroblocks grid) {
    this.grid = grid;
  }

  /**
   * Returns the vector that a partition's mvd is added to.
   *
   * @param done the mask of the blocks of this macroblock that come before the partition
   */
  int predict(int list, Partition part, int reference, int done) {
    int a = neighbour(part.x() - 1, part.y(), done);
    int b = neighbour(part.x(), part.y() - 1, done);
    int c = diagonal(part, done);
    int preferred = NONE;
    if (part.width() == 4 && part.height() == 2) {
      preferred = part.y() == 0 ? b : a;
    } else if (part.width() == 2 && part.height() == 4) {
      preferred = part.x() == 0 ? a : c;
    }
    if (reference(list, preferred) == reference) {
      return vector(list, preferred);
    }
    if (b == NONE && c == NONE) {
      return vector(list, a);
    }
    boolean sameA = reference(list, a) == reference;
    boolean sameB = reference(list, b) == reference;
    boolean sameC = reference(list, c) == reference;
    if ((sameA ? 1 : 0) + (sameB ? 1 : 0) + (sameC ? 1 : 0) == 1) {
      return vector(list, sameA ? a : sameB ? b : c);
    }
    return MotionVector.median(vector(list, a), vector(list, b), vector(list, c));
  }

  /** Returns the vector of P_Skip. */
  int skipVector() {
    return isMissingOrStill(neighbour(-1, 0, 0)) || isMissingOrStill(neighbour(0, -1, 0))
        ? 0
        : predict(0, Partition.WHOLE, 0, 0);
  }

  /**
   * Sets the motion of the direct quarters of a B macroblock, which the mask names. It treats every
   * reference as short-term and a quarter as one block. Where a stream does otherwise the vectors
   * are only near the true ones, which no syntax depends on.
   */
  void direct(int quarters, boolean spatial, SliceReferences references) {
    if (spatial) {
      spatialDirect(quarters, references.colocated());
      return;
    }
    for (int quarter = 0; quarter < 4; quarter++) {
      if ((quarters >> quarter & 1) != 0) {
        temporalDirect(quarter, references);
      }
    }
  }

  private void spatialDirect(int quarters, @Nullable PictureMotion colocated) {
    int[] indices = {lowestReference(0), lowestReference(1)};
    boolean none = indices[0] < 0 && indices[1] < 0;
    for (int list = 0; list < 2; list++) {
      int index = none ? 0 : indices[list];
      int vector = none || index < 0 ? 0 : predict(list, Partition.WHOLE, index, 0);
      if (index >= 0 && quarters == 0xF && (colocated == null || index > 0 || vector == 0)) {
        grid.setReference(list, Partition.WHOLE, index, false);
        grid.setVector(list, Partition.WHOLE, vector, 0, 0);
        continue;
      }
      for (int quarter = 0; quarter < 4 && index >= 0; quarter++) {
        if ((quarters >> quarter & 1) != 0) {
          boolean still = index == 0 && colocated != null && isStill(colocated, quarter);
          set(list, quarter, index, still ? 0 : vector);
        }
      }
    }
  }

  /** Returns colZeroFlag. */
  private boolean isStill(PictureMotion colocated, int quarter) {
    int block = grid.quarterInPicture(quarter);
    int vector = colocated.vector(colocated.distance(0, block) != 0 ? 0 : 1, block);
    return colocated.usesFirstReference(block)
        && Math.abs(MotionVector.x(vector)) <= 1
        && Math.abs(MotionVector.y(vector)) <= 1;
  }

  private void temporalDirect(int quarter, SliceReferences references) {
    PictureMotion colocated = references.colocated();
    int vector = 0;
    int span = 0;
    if (colocated != null) {
      int block = grid.quarterInPicture(quarter);
      int list = colocated.distance(0, block) != 0 ? 0 : 1;
      vector = colocated.vector(list, block);
      span = colocated.distance(list, block);
    }
    int origin = references.timeOf(1, 0) - span;
    int scale = 0;
    if (span != 0) {
      int td = clip(span, 128);
      int tb = clip(references.time() - origin, 128);
      scale = clip((tb * ((16_384 + Math.abs(td / 2)) / td) + 32) >> 6, 1024);
    }
    int x = (scale * MotionVector.x(vector) + 128) >> 8;
    int y = (scale * MotionVector.y(vector) + 128) >> 8;
    int index = span == 0 ? 0 : Math.max(0, references.lists().get(0).indexOf(origin));
    set(0, quarter, index, MotionVector.of(x, y));
    set(1, quarter, 0, MotionVector.of(x - MotionVector.x(vector), y - MotionVector.y(vector)));
  }

  private static int clip(int value, int limit) {
    return Math.max(-limit, Math.min(limit - 1, value));
  }

  private void set(int list, int quarter, int index, int vector) {
    grid.setReference(list, Partition.QUARTERS.get(quarter), index, false);
    grid.setVector(list, Partition.QUARTERS.get(quarter), vector, 0, 0);
  }

  private int lowestReference(int list) {
    int a = reference(list, neighbour(-1, 0, 0));
    int b = reference(list, neighbour(0, -1, 0));
    return minPositive(a, minPositive(b, reference(list, diagonal(Partition.WHOLE, 0))));
  }

  private static int minPositive(int a, int b) {
    return a >= 0 && b >= 0 ? Math.min(a, b) : Math.max(a, b);
  }

  private boolean isMissingOrStill(int block) {
    return block == NONE || (reference(0, block) == 0 && vector(0, block) == 0);
  }

  /** Returns neighbour C, above and to the right, or in its absence D, above and to the left. */
  private int diagonal(Partition part, int done) {
    int c = neighbour(part.x() + part.width(), part.y() - 1, done);
    return c != NONE ? c : neighbour(part.x() - 1, part.y() - 1, done);
  }

  private int neighbour(int x, int y, int done) {
    boolean inside = x >= 0 && x < 4 && y >= 0;
    boolean available = inside ? (done >> (4 * y + x) & 1) != 0 : grid.has(x >> 2, y >> 2);
    return available ? grid.block(x, y) : NONE;
  }

  private int reference(int list, int block) {
    return block == NONE ? Macroblocks.UNUSED : grid.references[list][block];
  }

  private int vector(int list, int block) {
    return block == NONE ? 0 : grid.vectors[list][block];
  }
}
