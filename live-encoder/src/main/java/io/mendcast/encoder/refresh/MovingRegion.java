package io.mendcast.encoder.refresh;

import static io.mendcast.encoder.blocks.Grid.TREE;

import io.mendcast.encoder.blocks.Area;
import io.mendcast.encoder.blocks.Grid;
import io.mendcast.encoder.settings.PictureFormat;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Finds the tree blocks that move against the background (Maung, 3.3.1). The camera's own motion is
 * found from the sums of the rows and of the columns, and taken out first.
 */
final class MovingRegion {
  /** The paper's weights of the border, the ring inside it and the centre, and its threshold. */
  private static final double[] WEIGHTS = {0.1, 0.55, 1};

  private static final double THRESHOLD = 0.75;

  /** The camera is followed up to so many pixels a frame. */
  private static final int MAX_SHIFT = 16;

  private final Grid grid;
  private final int width;
  private final int height;
  private byte[] luma;
  private byte[] lastLuma;
  private int[] lastColumns;
  private int[] lastRows;

  MovingRegion(PictureFormat format) {
    grid = Grid.of(format);
    width = format.width();
    height = format.height();
    luma = new byte[width * height];
    lastLuma = new byte[width * height];
    lastColumns = new int[width];
    lastRows = new int[height];
  }

  /** Returns what has moved since the last picture. */
  Area find(ByteBuffer picture) {
    picture.get(0, luma);
    int[] columns = new int[width];
    int[] rows = new int[height];
    for (int y = 0; y < height; y++) {
      for (int x = 0; x < width; x++) {
        columns[x] += luma[y * width + x] & 0xFF;
        rows[y] += luma[y * width + x] & 0xFF;
      }
    }
    int dx = shift(columns, lastColumns);
    int dy = shift(rows, lastRows);
    double[] changes = new double[grid.trees()];
    Arrays.setAll(changes, tree -> change(left(tree), top(tree), dx, dy));
    double mean = Arrays.stream(changes).average().orElseThrow();
    Area region = new Area(grid);
    for (int tree = 0; tree < changes.length; tree++) {
      if (weight(tree) * changes[tree] > THRESHOLD * mean) {
        region.add(left(tree), top(tree), TREE, TREE);
      }
    }
    byte[] free = lastLuma;
    lastLuma = luma;
    luma = free;
    lastColumns = columns;
    lastRows = rows;
    return region;
  }

  /** Returns how far one curve must be moved to be most like another. */
  private static int shift(int[] sums, int[] last) {
    int most = Math.min(MAX_SHIFT, sums.length / 4);
    int best = 0;
    long least = Long.MAX_VALUE;
    for (int shift = -most; shift <= most; shift++) {
      long distance = Math.abs(shift); // Of equal ones, the smallest wins.
      for (int at = most; at < sums.length - most; at++) {
        distance += Math.abs(sums[at] - last[at + shift]);
      }
      best = distance < least ? shift : best;
      least = Math.min(least, distance);
    }
    return best;
  }

  /** Returns the mean difference of a tree block from the last picture. */
  private double change(int left, int top, int dx, int dy) {
    int sum = 0;
    int pixels = 0;
    for (int y = Math.max(top, -dy); y < Math.min(top + TREE, height - Math.max(0, dy)); y++) {
      for (int x = Math.max(left, -dx); x < Math.min(left + TREE, width - Math.max(0, dx)); x++) {
        int at = y * width + x;
        sum += Math.abs((luma[at] & 0xFF) - (lastLuma[at + dy * width + dx] & 0xFF));
        pixels++;
      }
    }
    return (double) sum / Math.max(1, pixels);
  }

  /** The border and the ring each take an eighth of the picture on every side. */
  private double weight(int tree) {
    double x = (left(tree) + TREE / 2.0) / (grid.treeColumns() * TREE);
    double y = (top(tree) + TREE / 2.0) / (grid.treeRows() * TREE);
    double inwards = Math.min(Math.min(x, 1 - x), Math.min(y, 1 - y));
    return WEIGHTS[Math.min(WEIGHTS.length - 1, (int) (8 * inwards))];
  }

  private int left(int tree) {
    return tree % grid.treeColumns() * TREE;
  }

  private int top(int tree) {
    return tree / grid.treeColumns() * TREE;
  }
}
