package io.mendcast.encoder.blocks;

/**
 * A square of a frame that is predicted as one: a coding unit of HEVC.
 *
 * @param size its side, in pixels: 8, 16 or 32
 * @param dx the motion vector, in quarters of a pixel; 0 for an intra block
 * @param modes of an intra block: a direction from 0 to 34 in the lowest byte, or one for each
 *     quarter in each byte, or {@link #ANY_MODE}
 */
public record Block(int x, int y, int size, Kind kind, int dx, int dy, int modes) {
  /** Leaves the direction to the encoder. */
  public static final int ANY_MODE = 255;

  /** The last of the directions. */
  public static final int LAST_MODE = 34;

  /** With longer vectors, the difference of two would not fit the standard's 16 bits. */
  public static final int MAX_VECTOR = (1 << 14) - 1;

  /** What a block is predicted from. */
  public enum Kind {
    /** The reference, with no residual. */
    SKIP,
    /** The reference. */
    INTER,
    /** Its neighbours. */
    INTRA,
    /** Its neighbours, in four quarters. Only the smallest blocks can be. */
    INTRA_QUARTERS
  }

  /** Returns an intra block whose direction is left to the encoder. */
  public static Block intra(int x, int y, int size) {
    return new Block(x, y, size, Kind.INTRA, 0, 0, ANY_MODE);
  }

  /** Returns a block that is predicted from the reference, with a residual or without. */
  public static Block inter(int x, int y, int size, boolean skip, int dx, int dy) {
    return new Block(x, y, size, skip ? Kind.SKIP : Kind.INTER, limited(dx), limited(dy), 0);
  }

  public boolean isIntra() {
    return kind == Kind.INTRA || kind == Kind.INTRA_QUARTERS;
  }

  private static int limited(int vector) {
    return Math.max(-MAX_VECTOR, Math.min(MAX_VECTOR, vector));
  }
}
