package io.mendcast.encoder.refresh;

import io.mendcast.encoder.blocks.Area;
import io.mendcast.encoder.blocks.Block;
import io.mendcast.encoder.blocks.Blocks;
import io.mendcast.encoder.blocks.Grid;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.steering.FramePlan;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Intelligent packet loss recovery (Selnes, 2.6), which needs no feedback. A square that keeps
 * changing is refreshed in every third frame, and one that stands still never is.
 */
final class Iplr implements Refresh {
  /** The method counts by the macroblocks of H.264. */
  private static final int SIDE = 16;

  /** The paper's values: a square's count when it stands still, and when it is due. */
  private static final int STILL = -10, DUE = 2;

  private final Grid grid;
  private final int columns;
  private final int[] counts;

  Iplr(PictureFormat format) {
    grid = Grid.of(format);
    columns = (format.width() + SIDE - 1) / SIDE;
    counts = new int[format.macroblocks()];
  }

  @Override
  public void begin(FramePlan plan, ByteBuffer picture) {}

  @Override
  public Area intraArea(Blocks searched) {
    Area area = new Area(grid);
    for (int square = 0; square < counts.length; square++) {
      if (counts[square] >= DUE) {
        area.add(square % columns * SIDE, square / columns * SIDE, SIDE, SIDE);
      }
    }
    return area;
  }

  @Override
  public void handleCoded(Coded frame) {
    Blocks blocks = frame.blocks();
    if (blocks == null) {
      Arrays.fill(counts, 0);
      return;
    }
    for (int square = 0; square < counts.length; square++) {
      boolean changed = false;
      boolean still = true;
      for (int cell = 0; cell < 4; cell++) {
        int x = square % columns * SIDE + cell % 2 * Grid.CELL;
        Block block = blocks.at(x, square / columns * SIDE + cell / 2 * Grid.CELL);
        changed |= block.kind() == Block.Kind.INTER;
        still &= block.kind() == Block.Kind.SKIP && block.dx() == 0 && block.dy() == 0;
      }
      counts[square] = still ? STILL : changed ? counts[square] + 1 : 0;
    }
  }
}
