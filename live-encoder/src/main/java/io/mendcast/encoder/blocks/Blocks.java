package io.mendcast.encoder.blocks;

import static io.mendcast.encoder.blocks.Grid.CELL;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The blocks of one frame. They always cover it exactly, since the encoder does not check that. */
public final class Blocks {
  /** Decides how a frame is divided. */
  @FunctionalInterface
  public interface Divider {
    /** Returns the block that fills a square, or null to split it. A cell cannot be split. */
    @Nullable Block blockAt(int x, int y, int size);

    /** Takes a square that lies wholly beyond the picture's edge. */
    default void pass(int size) {}
  }

  private final Grid grid;
  private final List<Block> blocks = new ArrayList<>();

  /** For each cell, the place of its block in the list. */
  private final int[] places;

  private Blocks(Grid grid, int[] places) {
    this.grid = grid;
    this.places = places;
  }

  /** Asks for the blocks of a frame, in coding order. */
  public static Blocks divide(Grid grid, Divider divider) {
    Blocks frame = new Blocks(grid, new int[grid.cells()]);
    grid.walk(
        new Grid.Visitor() {
          @Override
          public boolean take(int x, int y, int size) {
            return frame.add(divider.blockAt(x, y, size), x, y, size);
          }

          @Override
          public void pass(int size) {
            divider.pass(size);
          }
        });
    return frame;
  }

  public Grid grid() {
    return grid;
  }

  /** Returns the blocks in coding order. */
  public List<Block> list() {
    return Collections.unmodifiableList(blocks);
  }

  /** Returns the share of the frame's area that is coded as intra. */
  public double intraShare() {
    double pixels = blocks.stream().filter(Block::isIntra).mapToInt(b -> b.size() * b.size()).sum();
    return pixels / grid.width() / grid.height();
  }

  /** Returns the block that has a pixel, or the nearest one. */
  public Block at(int x, int y) {
    int column = Math.max(0, Math.min(grid.columns() - 1, x / CELL));
    int row = Math.max(0, Math.min(grid.rows() - 1, y / CELL));
    return blocks.get(places[row * grid.columns() + column]);
  }

  /** Returns the block that has a pixel, if it has a vector and is coded before another block. */
  @Nullable Block movedBefore(Block later, int x, int y) {
    if (x < 0 || y < 0 || x >= grid.width() || y >= grid.height()) {
      return null;
    }
    Block block = blocks.get(place(x, y));
    return place(x, y) < place(later.x(), later.y()) && !block.isIntra() ? block : null;
  }

  /** Returns a frame that is divided alike, with each block replaced by one of the same square. */
  public Blocks replacing(UnaryOperator<Block> change) {
    Blocks frame = new Blocks(grid, places);
    for (Block old : blocks) {
      frame.blocks.add(filling(change.apply(old), old.x(), old.y(), old.size()));
    }
    return frame;
  }

  /** Returns the same frame, with an area coded as intra. Blocks are split where it ends. */
  public Blocks withIntra(Area area) {
    return divide(
        grid,
        (x, y, size) -> {
          Block old = at(x, y);
          if (old.isIntra() && old.size() == size) {
            return old;
          } else if (area.covers(x, y, size)) {
            return Block.intra(x, y, size);
          } else if (old.size() < size || area.touches(x, y, size)) {
            return null;
          }
          return new Block(x, y, size, old.kind(), old.dx(), old.dy(), 0);
        });
  }

  private int place(int x, int y) {
    return places[y / CELL * grid.columns() + x / CELL];
  }

  private boolean add(@Nullable Block block, int x, int y, int size) {
    if (block == null && size > CELL) {
      return false;
    }
    for (int row = y / CELL; row < (y + size) / CELL; row++) {
      int from = row * grid.columns() + x / CELL;
      Arrays.fill(places, from, from + size / CELL, blocks.size());
    }
    return blocks.add(filling(block, x, y, size));
  }

  private static Block filling(@Nullable Block block, int x, int y, int size) {
    if (block == null || block.x() != x || block.y() != y || block.size() != size) {
      throw new IllegalStateException("no block fills the square at " + x + "," + y);
    }
    return block;
  }
}
