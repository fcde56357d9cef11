package io.mendcast.encoder.blocks;

/**
 * How x265 divides a picture into slices of whole rows of tree blocks. Within a frame, neither
 * prediction nor a loop filter crosses from one into another.
 */
public record Slices(Grid grid, int count) {
  /** x265 has room for 16 NAL units a frame, and parameter sets take some. */
  private static final int MOST = 12;

  /** Returns one for each row, as far as x265 can. It needs wavefronts for more than one. */
  public static Slices ofRows(Grid grid) {
    return new Slices(grid, grid.allowsWavefronts() ? Math.min(MOST, grid.treeRows()) : 1);
  }

  /** Returns a slice's first line of pixels, or for {@link #count} the picture's height. */
  public int top(int slice) {
    int rowsEach = 256 * grid.treeRows() / count; // in 256ths, rounded as x265 does
    return slice == count ? grid.height() : slice * rowsEach / 256 * Grid.TREE;
  }

  /** Returns the slice that has a line of pixels. */
  public int at(int y) {
    int slice = count - 1;
    while (top(slice) > y) {
      slice--;
    }
    return slice;
  }
}
