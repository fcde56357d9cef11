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
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DamageTrackerTest {
  private static final PictureFormat FORMAT = new PictureFormat(64, 256, 30, 1);
  private static final Grid GRID = Grid.of(FORMAT);
  private static final int[] ROW_ENDS = {100, 200, 300, 400, 500, 600, 700};

  private final DamageTracker tracker = new DamageTracker(FORMAT);
  private long frames;

  @Test
  void refreshesFromTwoRowsAboveTheFirstLostByte() {
    code(moving(0));

    assertThat(refreshedFrom(moving(0), new LostPart(0, 650))).isEqualTo(4 * 32);
  }

  @Test
  void followsTheVectorsAndTheLoopFilters() {
    code(moving(0));
    code(moving(4 * 16));

    // 16 pixels of motion, 8 for the filters, and a cell for a vector between pixels.
    assertThat(refreshedFrom(moving(1), new LostPart(0, 650))).isEqualTo(4 * 32 - 16 - 8 - 8);
  }

  @Test
  void refreshesTheUnionOfAllLosses() {
    code(moving(0));
    code(moving(0));

    assertThat(refreshedFrom(moving(0), new LostPart(0, 750), new LostPart(1, 450))).isEqualTo(64);
  }

  @Test
  void leavesDamageThatAnEarlierRefreshHasEnded() {
    code(moving(0));
    code(Blocks.divide(GRID, Block::intra));

    assertThat(refreshedFrom(moving(0), new LostPart(0, 0))).isEqualTo(GRID.height());
  }

  @Test
  void refreshesAllAfterALossThatItNoLongerRemembers() {
    IntStream.range(0, 40).forEach(frame -> code(moving(0)));

    assertThat(refreshedFrom(moving(0), new LostPart(1, 750))).isZero();
  }

  private void code(Blocks blocks) {
    begin();
    tracker.handleCoded(blocks, ROW_ENDS);
  }

  private int refreshedFrom(Blocks searched, LostPart... lost) {
    begin(lost);
    Area area = tracker.intraArea(searched);
    return (int) IntStream.range(0, GRID.height()).takeWhile(y -> !area.touches(0, y, 1)).count();
  }

  private void begin(LostPart... lost) {
    Slot slot = new Slot(frames, true, -1);
    FramePlan plan = new FramePlan(frames, 0, frames++, 0, false, slot, null, List.of(lost));
    tracker.begin(plan, ByteBuffer.allocate(0));
  }

  private static Blocks moving(int dy) {
    return Blocks.divide(GRID, (x, y, size) -> Block.inter(x, y, size, false, 0, dy));
  }
}
