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

  /** Tells whether any of a square is in the area. */
  public boolean touches(int x, int y, int size) {
    return hasCell(true, x, y, size);
  }

  /** Tells whether all of a square is. */
  public boolean covers(int x, int y, int size) {
    return !hasCell(false, x, y, size);
  }

  /** Returns the area with a border of one cell. */
  public Area widened() {
    Area wider = new Area(grid);
    cells.stream()
        .forEach(
            cell ->
                wider.add(
                    (cell % grid.columns() - 1) * CELL,
                    (cell / grid.columns() - 1) * CELL,
                    3 * CELL,
                    3 * CELL));
    return wider;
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
