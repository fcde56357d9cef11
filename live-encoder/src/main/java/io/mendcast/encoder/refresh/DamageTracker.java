package io.mendcast.encoder.refresh;

import static io.mendcast.encoder.blocks.Grid.CELL;

import io.mendcast.encoder.blocks.Area;
import io.mendcast.encoder.blocks.Block;
import io.mendcast.encoder.blocks.Blocks;
import io.mendcast.encoder.blocks.Grid;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.steering.FramePlan;
import io.mendcast.encoder.steering.LostPart;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Feedback-based intra refresh (Selnes, 2.5). It follows what receivers lost through the vectors of
 * the frames since, and refreshes all that would be predicted from there. The area is never too
 * small, so the frame is exact for everyone whose loss was reported.
 */
final class DamageTracker implements Refresh {
  /** After an older loss the whole picture is refreshed. By then damage has mostly spread to it. */
  private static final int MAX_FRAMES = 32;

  /** A decoder's loop filters lag behind, and where it gives up it leaves two rows unfinished. */
  private static final int UNFINISHED_PIXELS = 2 * Grid.TREE;

  /** The filter for a vector between pixels reaches this far. */
  private static final int INTERPOLATION_PIXELS = 4;

  @SuppressWarnings("ArrayRecordComponent")
  private record Frame(long number, @Nullable Blocks blocks, int[] rowEnds) {}

  private final Grid grid;
  private final Deque<Frame> frames = new ArrayDeque<>();
  private long number;

  /** What is wrong in the last frame, at any receiver. */
  private Area damage;

  DamageTracker(PictureFormat format) {
    grid = Grid.of(format);
    damage = new Area(grid);
  }

  @Override
  public void begin(FramePlan plan, ByteBuffer picture) {
    number = plan.number();
    damage = new Area(grid);
    List<LostPart> lost = plan.lost();
    long oldest = frames.isEmpty() ? number : frames.getFirst().number;
    if (lost.stream().anyMatch(part -> part.frame() < oldest)) {
      damage.add(0, 0, grid.width(), grid.height());
    }
    for (Frame frame : frames) {
      if (!damage.isEmpty()) {
        // The loop filters carry damage up to 5 pixels into the blocks around it.
        damage = frame.blocks == null ? new Area(grid) : intraArea(frame.blocks).widened();
      }
      lost.stream().filter(part -> part.frame() == frame.number).forEach(p -> add(frame, p));
    }
  }

  /** An intra block is never damaged, since it is predicted only from other intra blocks. */
  @Override
  public Area intraArea(Blocks searched) {
    Area reached = new Area(grid);
    for (int y = 0; y < grid.height() && !damage.isEmpty(); y += CELL) {
      for (int x = 0; x < grid.width(); x += CELL) {
        Block block = searched.at(x, y);
        // Chroma has half the pixels, so only every second whole vector is whole there too.
        int reach = (block.dx() | block.dy()) % 8 == 0 ? 0 : INTERPOLATION_PIXELS;
        int left = x + (block.dx() >> 2) - reach;
        int top = y + (block.dy() >> 2) - reach;
        if (!block.isIntra() && damage.touches(left, top, CELL + 2 * reach)) {
          reached.add(x, y, CELL, CELL);
        }
      }
    }
    return reached;
  }

  @Override
  public void handleCoded(@Nullable Blocks blocks, int[] rowEnds) {
    frames.add(new Frame(number, blocks, rowEnds));
    if (frames.size() > MAX_FRAMES) {
      frames.remove();
    }
  }

  /** A frame is one slice, so nothing after its first lost byte can be decoded. */
  private void add(Frame frame, LostPart part) {
    int rows = (int) Arrays.stream(frame.rowEnds).filter(end -> end <= part.intactBytes()).count();
    int top = Math.max(0, rows * Grid.TREE - UNFINISHED_PIXELS);
    damage.add(0, top, grid.width(), grid.height() - top);
  }
}
