package io.mendcast.encoder.refresh;

import io.mendcast.encoder.blocks.Area;
import io.mendcast.encoder.blocks.Blocks;
import io.mendcast.encoder.blocks.Grid;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.steering.FramePlan;
import java.nio.ByteBuffer;

/**
 * Refreshes the moving region after a loss and now and then, with bits of its own (Maung, 3.3). It
 * goes with reference selection, which is what makes the picture exact again.
 */
final class MovingRegionRefresh implements Refresh {
  /** The paper's distances between refreshes, in frames: the least, and the most. */
  private static final int AFTER_LOSS = 4, UNASKED = 12;

  private static final int OFFSET_SIDE = 16;

  private final Grid grid;
  private final int columns;
  private final MovingRegion finder;
  private final RegionBits bits;
  private final float[] offsets;
  private Area region;
  private boolean due;
  private int framesSince;

  MovingRegionRefresh(PictureFormat format) {
    grid = Grid.of(format);
    columns = (format.width() + OFFSET_SIDE - 1) / OFFSET_SIDE;
    finder = new MovingRegion(format);
    bits = new RegionBits(format);
    offsets = new float[format.macroblocks()];
    region = new Area(grid);
  }

  @Override
  public void begin(FramePlan plan, ByteBuffer picture) {
    region = finder.find(picture);
    framesSince++;
    // Nothing lasting is predicted from an upper layer, so a refresh there would be wasted.
    due =
        plan.reference() != null
            && plan.layer() == 0
            && framesSince >= (plan.lost().isEmpty() ? UNASKED : AFTER_LOSS);
    if (due) {
      bits.begin(region, picture);
    }
  }

  @Override
  public float[] quantiserOffsets(int quantiser, double frameBits) {
    int offset = due ? bits.quantiser(frameBits) - quantiser : 0;
    for (int at = 0; at < offsets.length; at++) {
      boolean moves = region.touches(at % columns * OFFSET_SIDE, at / columns * OFFSET_SIDE, 1);
      offsets[at] = moves ? offset : 0;
    }
    return offsets;
  }

  @Override
  public Area intraArea(Blocks searched) {
    return due ? region : new Area(grid);
  }

  @Override
  public void handleCoded(Coded frame) {
    if (due && frame.blocks() != null) {
      bits.handleCoded(frame.bytes());
    }
    framesSince = due || frame.blocks() == null ? 0 : framesSince;
  }
}
