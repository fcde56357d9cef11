package io.mendcast.encoder.refresh;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.encoder.blocks.Area;
import io.mendcast.encoder.blocks.Block;
import io.mendcast.encoder.blocks.Blocks;
import io.mendcast.encoder.blocks.Grid;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.steering.FramePlan;
import io.mendcast.encoder.steering.LostPart;
import io.mendcast.encoder.steering.Slot;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class MovingRegionRefreshTest {
  private static final int SIDE = 160;
  private static final PictureFormat FORMAT = new PictureFormat(SIDE, SIDE, 30, 1);
  private static final Blocks BLOCKS = Blocks.divide(Grid.of(FORMAT), Block::intra);

  private final MovingRegionRefresh refresh = new MovingRegionRefresh(FORMAT);

  @Test
  void refreshesEveryTwelfthFrameAndAfterALossUnlessItJustHas() {
    List<Integer> refreshed = new ArrayList<>();
    for (int frame = 0; frame < 30; frame++) {
      if (!next(frame, frame == 14 || frame == 17).isEmpty()) {
        refreshed.add(frame);
      }
    }

    assertThat(refreshed).containsExactly(12, 17, 29);
  }

  @Test
  void refreshesOnlyWhatMovesAgainstAPan() {
    for (int frame = 0; frame < 12; frame++) {
      next(frame, false);
    }

    Area area = next(12, false);

    assertThat(area.covers(64, 64, 32)).isTrue();
    assertThat(area.touches(32, 32, 32)).isFalse();
  }

  @Test
  void theRegionHasAQuantiserOfItsOwnOnlyWhenItIsRefreshed() {
    for (int frame = 0; frame < 12; frame++) {
      next(frame, false);
      assertThat(refresh.quantiserOffsets(51, 10_000)).containsOnly(0);
    }

    next(12, false);

    assertThat(refresh.quantiserOffsets(51, 10_000)[4 * 10 + 4]).isNegative();
    assertThat(refresh.quantiserOffsets(51, 10_000)[2 * 10 + 2]).isZero();
  }

  /** The camera pans over a texture, and the middle flickers. */
  private Area next(int frame, boolean loss) {
    int[] stripes = new Random(1).ints(2 * SIDE, 0, 120).toArray();
    ByteBuffer picture = ByteBuffer.allocate(FORMAT.bytes());
    for (int at = 0; at < SIDE * SIDE; at++) {
      int x = at % SIDE;
      int y = at / SIDE;
      int flicker = x / 32 == 2 && y / 32 == 2 ? frame % 2 * 15 : 0;
      picture.put((byte) (stripes[x + 3 * frame] + stripes[y] + flicker));
    }
    List<LostPart> lost = loss ? List.of(new LostPart(frame - 1, 0, 1, false)) : List.of();
    Slot slot = new Slot(frame, true, -1);
    FramePlan.Reference reference = frame == 0 ? null : new FramePlan.Reference(0, 0, slot);
    refresh.begin(new FramePlan(frame, 0, frame, 0, frame == 0, slot, reference, lost), picture);
    Area area = refresh.intraArea(BLOCKS);
    refresh.handleCoded(new Refresh.Coded(frame == 0 ? null : BLOCKS, List.of(), 0, () -> area));
    return area;
  }
}
