package io.mendcast.codec.h264.data;

import io.mendcast.codec.frames.FrameType;

/** Chooses the contexts that depend on a macroblock's neighbours (9.3.3.1.1, table 9-34). */
final class CabacContexts {
  static final int P_TYPE = 14;
  static final int B_TYPE = 27;
  static final int QP_DELTA = 60;
  static final int CHROMA_MODE = 64;

  /** The contexts of an intra mb_type's bins for luma, chroma (two) and the mode (two). */
  private static final int[] INTRA_BINS_IN_I = {6, 7, 8, 9, 10};

  private static final int[] INTRA_BINS_IN_P = {18, 19, 19, 20, 20};
  private static final int[] INTRA_BINS_IN_B = {33, 34, 34, 35, 35};

  private final Macroblocks grid;
  private final FrameType type;

  CabacContexts(Macroblocks grid, FrameType type) {
    this.grid = grid;
    this.type = type;
  }

  int skip() {
    return (type == FrameType.P ? 11 : 24) + grid.neighboursWithout(Macroblocks.SKIPPED);
  }

  int firstBinOfBType() {
    return B_TYPE + grid.neighboursWithout(Macroblocks.DIRECT);
  }

  int firstBinOfIntraType() {
    return switch (type) {
      case I -> 3 + grid.neighboursWithout(Macroblocks.INTRA_NXN);
      case P -> 17;
      case B -> 32;
    };
  }

  /** Returns the context of one of the five bins that describe an Intra_16x16 type. */
  int intra16x16(int bin) {
    return switch (type) {
      case I -> INTRA_BINS_IN_I[bin];
      case P -> INTRA_BINS_IN_P[bin];
      case B -> INTRA_BINS_IN_B[bin];
    };
  }

  int chromaMode(int bin) {
    return CHROMA_MODE + (bin == 0 ? grid.neighboursWith(Macroblocks.CHROMA_MODE_NOT_DC) : 3);
  }

  int transform8x8() {
    return 399 + grid.neighboursWith(Macroblocks.TRANSFORM_8X8);
  }

  int referenceIndex(int list, Partition part, int bin) {
    if (bin > 0) {
      return bin == 1 ? 58 : 59;
    }
    return 54 + later(list, part.x() - 1, part.y()) + 2 * later(list, part.x(), part.y() - 1);
  }

  int vectorDifference(int list, Partition part, int component, int bin) {
    int base = component == 0 ? 40 : 47;
    if (bin > 0) {
      return base + Math.min(bin + 2, 6);
    }
    int both = difference(list, part.x() - 1, part.y()) + difference(list, part.x(), part.y() - 1);
    int sum = component == 0 ? MotionVector.x(both) : MotionVector.y(both);
    return base + (sum < 3 ? 0 : sum <= 32 ? 1 : 2);
  }

  /** Returns the context of a quarter's bit in coded_block_pattern, given the bits before it. */
  int lumaPattern(int quarter, int soFar) {
    int left = ((quarter & 1) == 0 ? grid.pattern(-1, 0) : soFar) >> (quarter ^ 1);
    int above = ((quarter & 2) == 0 ? grid.pattern(0, -1) : soFar) >> (quarter ^ 2);
    return 73 + (~left & 1) + 2 * (~above & 1);
  }

  int chromaPattern(int bin) {
    int left = grid.pattern(-1, 0) >> 4 > bin ? 1 : 0;
    int above = grid.pattern(0, -1) >> 4 > bin ? 2 : 0;
    return 77 + 4 * bin + left + above;
  }

  int codedBlock(int category, int plane, int x, int y) {
    return 85 + 4 * category + coded(plane, x - 1, y) + 2 * coded(plane, x, y - 1);
  }

  private int coded(int plane, int x, int y) {
    int count = grid.count(plane, x, y);
    return count > 0 || (count == Macroblocks.UNAVAILABLE && grid.is(Macroblocks.INTRA)) ? 1 : 0;
  }

  private int later(int list, int x, int y) {
    return grid.hasBlock(x, y) && grid.hasLaterReference(list, grid.block(x, y)) ? 1 : 0;
  }

  private int difference(int list, int x, int y) {
    return grid.hasBlock(x, y) ? grid.differences[list][grid.block(x, y)] : 0;
  }
}
