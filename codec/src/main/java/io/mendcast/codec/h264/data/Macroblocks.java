package io.mendcast.codec.h264.data;

import io.mendcast.codec.h264.intra.MacroblockContent;
import java.util.Arrays;

/**
 * What the coding of a macroblock needs to know of those before it in its slice (6.4.11). It holds
 * only two rows. Places are in 4x4 blocks from the corner of the current macroblock, so -1 is in
 * the neighbour to the left or above.
 */
final class Macroblocks {
  /** Flags of a macroblock. */
  static final int SKIPPED = 1;

  static final int DIRECT = 2;
  static final int INTRA = 4;
  static final int INTRA_NXN = 8;
  static final int TRANSFORM_8X8 = 16;
  static final int CHROMA_MODE_NOT_DC = 32;

  /** Planes of coefficient counts. Cr follows Cb. */
  static final int LUMA = 0;

  static final int CB_AC = 1;
  static final int LUMA_DC = 3;
  static final int CB_DC = 4;

  /** A neighbour outside the slice. */
  static final int UNAVAILABLE = -2;

  /** The reference index of a block that does not use a list. */
  static final int UNUSED = -1;

  private static final int[] BLOCKS_ACROSS = {4, 2, 2, 1, 1, 1};
  private static final int COUNTS = 16 * BLOCKS_ACROSS.length;
  private static final byte[] NO_COUNTS = new byte[COUNTS];
  private static final int[] NO_VECTORS = new int[16];
  private static final byte[] NO_REFERENCES = new byte[16];

  static {
    Arrays.fill(NO_REFERENCES, (byte) UNUSED);
  }

  final int width;
  final int size;
  final byte[][] references;
  final int[][] vectors;

  /** The sizes of mvd, as vectors. */
  final int[][] differences;

  final MacroblockContent content = new MacroblockContent();

  int address;
  int column;
  int row;
  boolean hasLeft;
  boolean hasAbove;

  private final int first;
  private final int[] flags;
  private final int[] patterns;
  private final byte[] counts;

  /** For each list and macroblock, a mask of blocks. */
  private final int[][] laterReferences;

  /** Where the current macroblock is in the arrays, and the one above it. */
  private int own;

  private int above;

  Macroblocks(int width, int height, int first) {
    this.width = width;
    this.size = width * height;
    this.first = first;
    flags = new int[2 * width];
    patterns = new int[2 * width];
    counts = new byte[2 * width * COUNTS];
    references = new byte[2][32 * width];
    vectors = new int[2][32 * width];
    differences = new int[2][32 * width];
    laterReferences = new int[2][2 * width];
  }

  /** Makes a macroblock the current one, with no flags, coefficients or motion. */
  void enter(int macroblock) {
    address = macroblock;
    column = macroblock % width;
    row = macroblock / width;
    hasLeft = has(-1, 0);
    hasAbove = has(0, -1);
    own = (row & 1) * width + column;
    above = (~row & 1) * width + column;
    flags[own] = 0;
    content.kind = MacroblockContent.Kind.INTER;
    content.qpDelta = 0;
    patterns[own] = 0;
    // Copies are quicker than loops under the compiler that a receiver runs with.
    System.arraycopy(NO_COUNTS, 0, counts, COUNTS * own, COUNTS);
    for (int list = 0; list < 2; list++) {
      System.arraycopy(NO_REFERENCES, 0, references[list], 16 * own, 16);
      System.arraycopy(NO_VECTORS, 0, vectors[list], 16 * own, 16);
      System.arraycopy(NO_VECTORS, 0, differences[list], 16 * own, 16);
      laterReferences[list][own] = 0;
    }
  }

  /** Tells whether the macroblock so many columns and rows away has been coded in this slice. */
  boolean has(int columns, int rows) {
    int other = address + rows * width + columns;
    return column + columns >= 0 && column + columns < width && other >= first && other <= address;
  }

  /** Returns the index of a 4x4 block, which must be available, in the arrays of this class. */
  int block(int x, int y) {
    return 16 * slot(x >> 2, y >> 2) + 4 * (y & 3) + (x & 3);
  }

  /** Tells whether a block in this macroblock, or just left of it or above it, is available. */
  boolean hasBlock(int x, int y) {
    return x < 0 ? hasLeft : y >= 0 || hasAbove;
  }

  /** Returns the number of a quarter of this macroblock among the picture's 8x8 blocks. */
  int quarterInPicture(int quarter) {
    return (2 * row + (quarter >> 1)) * 2 * width + 2 * column + (quarter & 1);
  }

  void mark(int flag) {
    flags[own] |= flag;
  }

  boolean is(int flag) {
    return (flags[own] & flag) != 0;
  }

  /** Counts the available macroblocks to the left and above that have a flag. */
  int neighboursWith(int flag) {
    return (hasLeft && (flags[slot(-1, 0)] & flag) != 0 ? 1 : 0)
        + (hasAbove && (flags[slot(0, -1)] & flag) != 0 ? 1 : 0);
  }

  boolean aboveIs(int flag) {
    return hasAbove && (flags[above] & flag) != 0;
  }

  int neighboursWithout(int flag) {
    return (hasLeft ? 1 : 0) + (hasAbove ? 1 : 0) - neighboursWith(flag);
  }

  /** Notes that the current macroblock is I_PCM, which counts as full of coefficients. */
  void markPcm() {
    mark(INTRA);
    setPattern(0x2F);
    Arrays.fill(counts, COUNTS * own, COUNTS * (own + 1), (byte) 16);
  }

  void setPattern(int codedBlockPattern) {
    patterns[own] = codedBlockPattern;
  }

  /** Returns a neighbour's coded_block_pattern. One that is missing counts as all luma. */
  int pattern(int columns, int rows) {
    return hasBlock(columns, rows) ? patterns[slot(columns, rows)] : 0x0F;
  }

  /** Returns the coefficients in a block of a plane, or {@link #UNAVAILABLE}. */
  int count(int plane, int x, int y) {
    int last = BLOCKS_ACROSS[plane] - 1;
    return hasBlock(x, y)
        ? counts[COUNTS * slot(x >> 2, y >> 2) + 16 * plane + 4 * (y & last) + (x & last)]
        : UNAVAILABLE;
  }

  /** Returns nC, the number of coefficients that a block's neighbours lead CAVLC to expect. */
  int expectedCount(int plane, int x, int y) {
    int left = count(plane, x - 1, y);
    int above = count(plane, x, y - 1);
    return left >= 0 && above >= 0 ? (left + above + 1) >> 1 : Math.max(0, Math.max(left, above));
  }

  void setCount(int plane, int x, int y, int count) {
    counts[COUNTS * own + 16 * plane + 4 * y + x] = (byte) count;
  }

  /** {@code coded} says whether ref_idx was in the stream. */
  void setReference(int list, Partition part, int index, boolean coded) {
    byte[] all = references[list];
    for (int at = firstBlock(part), end = at + 4 * part.height(); at < end; at += 4) {
      for (int i = part.width() - 1; i >= 0; i--) {
        all[at + i] = (byte) index;
      }
    }
    if (coded && index > 0) {
      laterReferences[list][own] |= part.mask();
    }
  }

  /** Tells whether the ref_idx of a block was in the stream and above 0 (9.3.3.1.1.6). */
  boolean hasLaterReference(int list, int block) {
    return (laterReferences[list][block >> 4] >> (block & 15) & 1) != 0;
  }

  void setVector(int list, Partition part, int vector, int differenceX, int differenceY) {
    fill(vectors[list], part, vector);
    if (differenceX != 0 || differenceY != 0) {
      // The contexts only ask whether a sum is over 32, so the cap changes nothing.
      int x = Math.min(Math.abs(differenceX), 99);
      fill(differences[list], part, MotionVector.of(x, Math.min(Math.abs(differenceY), 99)));
    }
  }

  private void fill(int[] blocks, Partition part, int value) {
    for (int at = firstBlock(part), end = at + 4 * part.height(); at < end; at += 4) {
      for (int i = part.width() - 1; i >= 0; i--) {
        blocks[at + i] = value;
      }
    }
  }

  private int firstBlock(Partition part) {
    return 16 * own + 4 * part.y() + part.x();
  }

  private int slot(int columns, int rows) {
    return (rows == 0 ? own : above) + columns;
  }
}
