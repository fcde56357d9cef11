package io.mendcast.encoder.refresh;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import io.mendcast.encoder.blocks.Area;
import io.mendcast.encoder.blocks.Block;
import io.mendcast.encoder.blocks.Blocks;
import io.mendcast.encoder.blocks.Grid;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.steering.FramePlan;
import io.mendcast.encoder.steering.LostPart;
import io.mendcast.encoder.steering.Slot;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class DamageTrackerTest {
  private static final PictureFormat FORMAT = new PictureFormat(96, 256, 30, 1);
  private static final Grid GRID = Grid.of(FORMAT);

  /** Each of the eight slices takes 100 bytes with its start code. */
  private static final List<byte[]> SLICES = Collections.nCopies(8, new byte[96]);

  private final DamageTracker tracker = new DamageTracker(FORMAT);
  private long frames;

  @Test
  void refreshesOnlyTheSlicesThatWereLost() {
    code(moving(0), 256);

    assertThat(refreshed(moving(0), lost(0, 250), lost(0, 650))).isEqualTo("64-96 192-224");
  }

  @Test
  void aLossInASlicesHeaderTakesTheSliceBeforeAndOneAtTheStartTakesAll() {
    code(moving(0), 256);

    assertThat(refreshed(moving(0), lost(0, 305))).isEqualTo("64-128");
    assertThat(refreshed(moving(0), lost(0, 0))).isEqualTo("0-256");
  }

  @Test
  void aLossOfAFramesStartTakesTheLastSliceOfTheFrameBefore() {
    code(moving(0), 256);
    code(moving(0), 0);

    assertThat(refreshed(moving(0), lost(1, 0))).isEqualTo("224-256");
  }

  @Test
  void leavesWhatStoodStillToConcealment() {
    code(moving(0), 40);

    assertThat(refreshed(moving(0), lost(0, 0))).isEqualTo("0-40");
  }

  @Test
  void aBlockWithAVectorDidNotStandStillEvenIfItsPixelsStayed() {
    code(moving(4), 0);

    assertThat(refreshed(moving(0), lost(0, 250))).isEqualTo("64-96");
  }

  @Test
  void refreshesFromTwoRowsAboveALossInAnIntraFrame() {
    code(null, 0);

    assertThat(refreshed(moving(0), lost(0, 650))).isEqualTo("128-256");
  }

  @Test
  void refreshesWhatStoodStillTooIfALossIsNotConcealed() {
    code(moving(0), 0);

    assertThat(refreshed(moving(0), new LostPart(0, 650, 651, false))).isEqualTo("128-256");
    assertThat(refreshed(moving(0), new LostPart(0, 605, 651, false)))
        .as("in a slice's header")
        .isEqualTo("0-256");
  }

  @Test
  void followsTheVectorsAndTheLoopFiltersWhichStopAtASlicesEdge() {
    code(moving(0), 256);
    code(moving(4 * 16), 256);

    // 16 pixels of motion, and 8 for the filters.
    assertThat(refreshed(moving(0), lost(0, 450))).isEqualTo("104-152");

    code(moving(0), 256);
    code(moving(0), 256);
    assertThat(refreshed(moving(0), lost(0, 450))).isEqualTo("96-160");
  }

  @Test
  void leavesDamageThatAnEarlierRefreshHasEnded() {
    code(moving(0), 256);
    code(Blocks.divide(GRID, Block::intra), 256);

    assertThat(refreshed(moving(0), lost(0, 0))).isEmpty();
  }

  @Test
  void refreshesAllAfterALossThatItNoLongerRemembers() {
    IntStream.range(0, 40).forEach(frame -> code(moving(0), 0));

    assertThat(refreshed(moving(0), lost(1, 750))).isEqualTo("0-256");
  }

  private void code(@Nullable Blocks blocks, int changedLines) {
    begin();
    Area changed = new Area(GRID);
    IntStream.range(0, changedLines).forEach(y -> changed.add(0, y, GRID.width(), 1));
    tracker.handleCoded(new Refresh.Coded(blocks, SLICES, 800, () -> changed));
    frames++;
  }

  /** Returns the runs of lines that the next frame would refresh. */
  private String refreshed(Blocks searched, LostPart... lost) {
    begin(lost);
    Area area = tracker.intraArea(searched);
    RangeSet<Integer> lines = TreeRangeSet.create();
    IntStream.range(0, GRID.height())
        .filter(y -> area.touches(0, y, 1))
        .forEach(y -> lines.add(Range.closedOpen(y, y + 1)));
    return lines.asRanges().stream()
        .map(run -> run.lowerEndpoint() + "-" + run.upperEndpoint())
        .collect(Collectors.joining(" "));
  }

  private static LostPart lost(long frame, int at) {
    return new LostPart(frame, at, at + 1, true);
  }

  private void begin(LostPart... lost) {
    Slot slot = new Slot(frames, true, -1);
    FramePlan plan = new FramePlan(frames, 0, frames, 0, false, slot, null, List.of(lost));
    tracker.begin(plan, ByteBuffer.allocate(0));
  }

  private static Blocks moving(int dy) {
    return Blocks.divide(GRID, (x, y, size) -> Block.inter(x, y, size, false, 0, dy));
  }
}
