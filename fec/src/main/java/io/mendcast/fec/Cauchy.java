package io.mendcast.fec;

import com.backblaze.erasure.Galois;
import java.util.Arrays;

/** The generator matrix. Every square part of it can be inverted, whatever its size. */
final class Cauchy {
  private static final byte[][] ROWS = new byte[Encoder.MAX_SYMBOLS][];

  static {
    // Columns are labelled up from 0 and rows down from 255, so the two may total 256.
    for (int row = 0; row < ROWS.length; row++) {
      ROWS[row] = new byte[255 - row];
      for (int column = 0; column < ROWS[row].length; column++) {
        ROWS[row][column] = Galois.divide((byte) 1, (byte) ((255 - row) ^ column));
      }
    }
  }

  private Cauchy() {}

  static byte coefficient(int row, int column) {
    return ROWS[row][column];
  }

  /** Returns whole rows, which nobody may change. */
  static byte[][] rows(int first, int count) {
    return Arrays.copyOfRange(ROWS, first, first + count);
  }
}
