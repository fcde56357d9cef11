package io.mendcast.encoder.blocks;

import static io.mendcast.encoder.blocks.Grid.CELL;

import java.util.BitSet;

/**
 * A set of a picture's cells. Places are in pixels, and those beyond an edge count as the edge, as
 * they do for a motion vector.
 */
public final class Area {
  private final Grid grid;
  private final BitSet cells = new BitSet();

  /** Makes an empty one. */
  public Area(Grid grid) {
    this.grid = grid;
  }

  public boolean isEmpty() {
    return cells.isEmpty();
  }

  /** Adds the cells that a rectangle touches. */
  public void add(int x, int y, int width, int height) {
    for (int row = row(y); row <= row(y + height - 1); row++) {
      cells.set(row * grid.columns() + column(x), row * grid.columns() + column(x + width - 1) + 1);
    }
  }

  /** Adds what another area has from one line of pixels to before another. */
  public void addLines(Area other, int top, int bottom) {
    for (int cell = top / CELL * grid.columns(); cell < bottom / CELL * grid.columns(); cell++) {
      cells.set(cell, cells.get(cell) || other.cells.get(cell));
    }
  }

  /** Tells whether any of a square is in the area. */
  public boolean touches(int x, int y, int size) {
    return hasCell(true, x, y, size);
  }

  /** Tells whether all of a square is. */
  public boolean covers(int x, int y, int size) {
    return !hasCell(false, x, y, size);
  }

  private boolean hasCell(boolean inside, int x, int y, int size) {
    for (int row = row(y); row <= row(y + size - 1); row++) {
      for (int column = column(x); column <= column(x + size - 1); column++) {
        if (cells.get(row * grid.columns() + column) == inside) {
          return true;
        }
      }
    }
    return false;
  }

  private int column(int x) {
    return Math.max(0, Math.min(grid.columns() - 1, x / CELL));
  }

  private int row(int y) {
    return Math.max(0, Math.min(grid.rows() - 1, y / CELL));
  }
}
