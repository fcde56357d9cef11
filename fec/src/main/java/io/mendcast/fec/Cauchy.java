package io.mendcast.fec;

import com.backblaze.erasure.Galois;

/** The generator matrix. Every square part of it can be inverted, whatever its size. */
final class Cauchy {
  private Cauchy() {}

  /** Columns are labelled up from 0 and rows down from 255, so the two may total 256. */
  static byte coefficient(int row, int column) {
    return Galois.divide((byte) 1, (byte) ((255 - row) ^ column));
  }
}
