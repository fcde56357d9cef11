package io.mendcast.codec.h264.data;

import java.util.BitSet;

/**
 * What is known of a picture without its samples: which macroblocks were read, and a vector for
 * each list of each 8x8 block. Blocks are numbered row by row across the picture.
 */
public final class PictureMotion {
  private final int width;
  private final int height;
  private final BitSet read = new BitSet();
  private final BitSet intra = new BitSet();
  private final char[] codedBits;
  private final int[][] vectors;
  private final short[][] distances;
  private final boolean[] usesFirstReference;

  /** The size is in macroblocks. */
  public PictureMotion(int width, int height) {
    this.width = width;
    this.height = height;
    usesFirstReference = new boolean[4 * width * height];
    codedBits = new char[width * height];
    vectors = new int[2][4 * width * height];
    distances = new short[2][4 * width * height];
  }

  public int width() {
    return width;
  }

  public int height() {
    return height;
  }

  public boolean has(int macroblock) {
    return read.get(macroblock);
  }

  /** Returns the number of macroblocks that were read. */
  public int count() {
    return read.cardinality();
  }

  public int intraCount() {
    return intra.cardinality();
  }

  /** Returns the size of a macroblock in the stream, which grows with its detail. */
  public int codedBits(int macroblock) {
    return codedBits[macroblock];
  }

  /** Returns a {@link MotionVector}. */
  public int vector(int list, int block) {
    return vectors[list][block];
  }

  /** Returns the picture's time less that of the block's reference; 0 if it has none. */
  public int distance(int list, int block) {
    return distances[list][block];
  }

  boolean usesFirstReference(int block) {
    return usesFirstReference[block];
  }

  /** Keeps the current macroblock. Each block is known by its outer corner, as in 8.4.1.2.1. */
  void keep(Macroblocks grid, short[][] distanceOfIndex, int bits) {
    read.set(grid.address);
    codedBits[grid.address] = (char) Math.min(bits, Character.MAX_VALUE);
    if (grid.is(Macroblocks.INTRA)) {
      intra.set(grid.address);
      return;
    }
    for (int quarter = 0; quarter < 4; quarter++) {
      int block = grid.quarterInPicture(quarter);
      int corner = grid.block(3 * (quarter & 1), 3 * (quarter >> 1));
      for (int list = 1; list >= 0; list--) {
        int index = grid.references[list][corner];
        if (index >= 0) {
          vectors[list][block] = grid.vectors[list][corner];
          distances[list][block] = distanceOfIndex[list][index];
          usesFirstReference[block] = index == 0;
        }
      }
    }
  }
}
