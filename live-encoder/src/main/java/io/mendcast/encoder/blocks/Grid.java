package io.mendcast.encoder.blocks;

import io.mendcast.encoder.settings.PictureFormat;

/**
 * How a picture is divided: into tree blocks, each of which splits in quarters down to cells.
 *
 * @param columns of cells
 */
public record Grid(int columns, int rows) {
  /** The side of the smallest block, in pixels. */
  public static final int CELL = 8;

  /** The side of the largest. 64 would save few bits, and halve the rows that threads share. */
  public static final int TREE = 32;

  /** Visits the squares of a frame. */
  @FunctionalInterface
  public interface Visitor {
    /** Returns whether the square is one block. Otherwise its quarters are visited next. */
    boolean take(int x, int y, int size);

    /** Takes a square that lies wholly beyond the picture's edge. */
    default void pass(int size) {}
  }

  public static Grid of(PictureFormat format) {
    return new Grid((format.width() + CELL - 1) / CELL, (format.height() + CELL - 1) / CELL);
  }

  /** Returns the width that is coded, in pixels. */
  public int width() {
    return columns * CELL;
  }

  public int height() {
    return rows * CELL;
  }

  public int cells() {
    return columns * rows;
  }

  public int treeColumns() {
    return (width() + TREE - 1) / TREE;
  }

  public int treeRows() {
    return (height() + TREE - 1) / TREE;
  }

  public int trees() {
    return treeColumns() * treeRows();
  }

  /** Tells whether x265 codes rows of tree blocks side by side, as it refuses for the smallest. */
  public boolean allowsWavefronts() {
    return treeRows() > 1 && treeColumns() > 2;
  }

  /** Visits the squares in coding order. Those that cross the picture's edge are always split. */
  public void walk(Visitor visitor) {
    for (int y = 0; y < height(); y += TREE) {
      for (int x = 0; x < width(); x += TREE) {
        walk(visitor, x, y, TREE);
      }
    }
  }

  private void walk(Visitor visitor, int x, int y, int size) {
    if (x >= width() || y >= height()) {
      visitor.pass(size);
      return;
    }
    boolean fits = x + size <= width() && y + size <= height();
    if (!(fits && visitor.take(x, y, size)) && size > CELL) {
      int half = size / 2;
      for (int quarter = 0; quarter < 4; quarter++) {
        walk(visitor, x + (quarter & 1) * half, y + (quarter >> 1) * half, half);
      }
    }
  }
}
