package io.mendcast.codec.h264.intra;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Turns coefficients into differences of samples (8.5), with flat scaling matrices. */
final class Residual {
  /** normAdjust by the quantiser modulo 6, and the class of the place (8-315 and 8-318). */
  private static final int[][] SCALES_4X4 = {
    {10, 16, 13}, {11, 18, 14}, {13, 20, 16}, {14, 23, 18}, {16, 25, 20}, {18, 29, 23}
  };

  private static final int[][] SCALES_8X8 = {
    {20, 18, 32, 19, 25, 24}, {22, 19, 35, 21, 28, 26}, {26, 23, 42, 24, 33, 31},
    {28, 25, 45, 26, 35, 33}, {32, 28, 51, 30, 40, 38}, {36, 32, 58, 34, 46, 43}
  };

  /** The class of a place, by its row and column modulo 2 or 4. */
  private static final int[] CLASSES_4X4 = {0, 2, 2, 1};

  private static final int[] CLASSES_8X8 = {0, 3, 4, 3, 3, 1, 5, 1, 4, 5, 2, 5, 3, 1, 5, 1};
  private static final int[] ZIGZAG_4X4 = zigzag(4);
  private static final int[] ZIGZAG_8X8 = zigzag(8);

  private Residual() {}

  /** Returns the scaled coefficients of a block of side 4 or 8, row by row. */
  static int[] scaled(int[] levels, int from, int side, int qp) {
    int[] block = new int[side * side];
    for (int i = 0; i < block.length; i++) {
      int level = levels[from + i];
      if (level != 0 && side == 4) {
        int at = ZIGZAG_4X4[i];
        block[at] = (level * SCALES_4X4[qp % 6][CLASSES_4X4[(at >> 1 & 2) | (at & 1)]]) << (qp / 6);
      } else if (level != 0) {
        int at = ZIGZAG_8X8[i];
        block[at] = rounded(level * SCALES_8X8[qp % 6][CLASSES_8X8[(at >> 1 & 12) | (at & 3)]], qp);
      }
    }
    return block;
  }

  /** Returns the first coefficient of each 4x4 block of an Intra_16x16 macroblock (8.5.10). */
  static int[] lumaDc(int[] levels, int from, int qp) {
    int[] dc = new int[16];
    for (int i = 0; i < dc.length; i++) {
      dc[ZIGZAG_4X4[i]] = levels[from + i];
    }
    for (int line = 0; line < 8; line++) {
      hadamard(dc, line < 4 ? 4 * line : line - 4, line < 4 ? 1 : 4);
    }
    Arrays.setAll(dc, i -> rounded(dc[i] * SCALES_4X4[qp % 6][0], qp));
    return dc;
  }

  /** Returns the same for one plane of chroma (8.5.11). */
  static int[] chromaDc(int[] levels, int from, int qp) {
    int[] dc = Arrays.copyOfRange(levels, from, from + 4);
    hadamard(dc, 0, 1);
    return IntStream.of(dc[0], dc[3], dc[1], dc[2])
        .map(value -> (value * SCALES_4X4[qp % 6][0]) << (qp / 6) >> 1)
        .toArray();
  }

  /** Transforms a block in place (8.5.12 and 8.5.13). */
  static void transform(int[] block, int side) {
    for (int line = 0; line < 2 * side; line++) {
      int at = line < side ? side * line : line - side;
      int step = line < side ? 1 : side;
      if (side == 4) {
        transform4(block, at, step);
      } else {
        transform4(block, at, 2 * step);
        addOddHalf(block, at, step);
      }
    }
    Arrays.setAll(block, i -> (block[i] + 32) >> 6);
  }

  private static int rounded(int value, int qp) {
    return ((value << (qp / 6)) + 2) >> 2;
  }

  private static void hadamard(int[] v, int at, int step) {
    butterfly(v, at, step, v[at + step] + v[at + 3 * step], v[at + step] - v[at + 3 * step]);
  }

  private static void transform4(int[] v, int at, int step) {
    int first = v[at + step];
    int third = v[at + 3 * step];
    butterfly(v, at, step, first + (third >> 1), (first >> 1) - third);
  }

  private static void butterfly(int[] v, int at, int step, int outer, int inner) {
    int sum = v[at] + v[at + 2 * step];
    int difference = v[at] - v[at + 2 * step];
    v[at] = sum + outer;
    v[at + step] = difference + inner;
    v[at + 2 * step] = difference - inner;
    v[at + 3 * step] = sum - outer;
  }

  /** Completes a transform of 8 whose even places have had the transform of 4. */
  private static void addOddHalf(int[] v, int at, int step) {
    int d1 = v[at + step];
    int d3 = v[at + 3 * step];
    int d5 = v[at + 5 * step];
    int d7 = v[at + 7 * step];
    int e1 = -d3 + d5 - d7 - (d7 >> 1);
    int e3 = d1 + d7 - d3 - (d3 >> 1);
    int e5 = -d1 + d7 + d5 + (d5 >> 1);
    int e7 = d3 + d5 + d1 + (d1 >> 1);
    int[] odd = {e7 - (e1 >> 2), (e3 >> 2) - e5, e3 + (e5 >> 2), e1 + (e7 >> 2)};
    int[] even = {v[at], v[at + 2 * step], v[at + 4 * step], v[at + 6 * step]};
    for (int i = 0; i < 4; i++) {
      v[at + i * step] = even[i] + odd[i];
      v[at + (7 - i) * step] = even[i] - odd[i];
    }
  }

  /** Returns the places of a block by diagonals, which run up and down in turn. */
  private static int[] zigzag(int side) {
    IntUnaryOperator diagonal = at -> at / side + at % side;
    return IntStream.range(0, side * side)
        .boxed()
        .sorted(
            Comparator.comparingInt(diagonal::applyAsInt)
                .thenComparingInt(at -> diagonal.applyAsInt(at) % 2 == 0 ? -at : at))
        .mapToInt(Integer::intValue)
        .toArray();
  }
}
