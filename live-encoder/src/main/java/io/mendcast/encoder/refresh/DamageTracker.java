package io.mendcast.encoder.refresh;

import static io.mendcast.encoder.blocks.Grid.CELL;

import io.mendcast.encoder.blocks.Area;
import io.mendcast.encoder.blocks.Block;
import io.mendcast.encoder.blocks.Blocks;
import io.mendcast.encoder.blocks.Grid;
import io.mendcast.encoder.blocks.Slices;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.steering.FramePlan;
import io.mendcast.encoder.steering.LostPart;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Feedback-based intra refresh (Selnes, 2.5). It follows what receivers lost through the vectors of
 * the frames since, and refreshes all that would be predicted from there. What stood still in a
 * lost slice is left alone, if receivers conceal the slice by a copy. The area is never too small,
 * so the frame is exact for everyone whose loss was reported.
 */
final class DamageTracker implements Refresh {
  private static final Logger LOG = LoggerFactory.getLogger(DamageTracker.class);

  /** After an older loss the whole picture is refreshed. By then damage has mostly spread to it. */
  private static final int MAX_FRAMES = 32;

  /** Where a decoder gives up, its loop filters leave two rows unfinished. */
  private static final int UNFINISHED_PIXELS = 2 * Grid.TREE;

  /**
   * A receiver can tell that a slice is whole only from the next one's header, which is shorter.
   */
  private static final int HEADER_BYTES = 24;

  private static final int START_CODE_BYTES = 4;

  /** The filter for a vector between pixels reaches this far. */
  private static final int INTERPOLATION_PIXELS = 4;

  /**
   * A frame that was sent.
   *
   * @param starts the byte at which each slice begins, and then the frame's length
   * @param unconcealed what a copy of the frame before would get wrong
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Frame(long number, @Nullable Blocks blocks, int[] starts, Area unconcealed) {}

  private final Grid grid;
  private final Slices slices;
  private final Deque<Frame> frames = new ArrayDeque<>();
  private long number;

  /** What is wrong in the last frame, at any receiver. */
  private Area damage;

  DamageTracker(PictureFormat format) {
    grid = Grid.of(format);
    slices = Slices.ofRows(grid);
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
        damage = frame.blocks == null ? new Area(grid) : filtered(intraArea(frame.blocks));
      }
      for (LostPart part : lost) {
        if (part.frame() == frame.number && part.concealed() && frame.blocks != null) {
          addConcealed(frame, part.from(), part.to());
        } else if (part.frame() == frame.number) {
          // An intra frame has nothing to copy from, so nobody conceals it.
          addLeftToPlayer(frame, part.from());
        } else if (part.frame() == frame.number + 1 && part.from() == 0 && frame.blocks != null) {
          // If the next frame's start is lost, a receiver cannot always tell that this one ended.
          addConcealed(frame, frame.starts[slices.count()] - 1, Integer.MAX_VALUE);
        }
      }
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
  public void handleCoded(Coded coded) {
    int[] starts = new int[slices.count() + 1];
    starts[slices.count()] = coded.bytes();
    for (int slice = slices.count() - 1; slice > 0; slice--) {
      starts[slice] = starts[slice + 1] - coded.slices().get(slice).length - START_CODE_BYTES;
    }
    Blocks blocks = coded.blocks();
    if (blocks != null && !damage.isEmpty()) {
      LOG.debug("frame {} is a refresh, {}% intra", number, Math.round(100 * blocks.intraShare()));
    }
    Area unconcealed = blocks == null ? new Area(grid) : coded.changed().get();
    for (Block block : blocks == null ? List.<Block>of() : blocks.list()) {
      // Even with the same pixels, such a block may have ended damage that a copy would keep.
      if (block.isIntra() || block.dx() != 0 || block.dy() != 0) {
        unconcealed.add(block.x(), block.y(), block.size(), block.size());
      }
    }
    frames.add(new Frame(number, blocks, starts, unconcealed));
    if (frames.size() > MAX_FRAMES) {
      frames.remove();
    }
  }

  /** Adds the damage from the loss of these bytes, where lost slices are replaced by copies. */
  private void addConcealed(Frame frame, int from, int to) {
    for (int slice = 0; slice < slices.count(); slice++) {
      boolean hit = from < frame.starts[slice + 1] + HEADER_BYTES && to > frame.starts[slice];
      if (hit || from < HEADER_BYTES) {
        // A frame that lacks its start is lost as a whole.
        damage.addLines(frame.unconcealed, slices.top(slice), slices.top(slice + 1));
      }
    }
  }

  /** Adds the damage from a hole at this byte, where a player may give up. */
  private void addLeftToPlayer(Frame frame, int from) {
    int slice = slices.count() - 1;
    while (frame.starts[slice] > from) {
      slice--;
    }
    // A slice whose header is cut may be decoded into any place.
    boolean misplaced = from < frame.starts[slice] + HEADER_BYTES;
    int top = misplaced ? 0 : Math.max(0, slices.top(slice) - UNFINISHED_PIXELS);
    damage.add(0, top, grid.width(), grid.height() - top);
  }

  /** The loop filters carry damage up to 5 pixels into the blocks around it, within a slice. */
  private Area filtered(Area area) {
    Area wider = new Area(grid);
    for (int y = 0; y < grid.height(); y += CELL) {
      int slice = slices.at(y);
      int top = Math.max(y - CELL, slices.top(slice));
      int bottom = Math.min(y + 2 * CELL, slices.top(slice + 1));
      for (int x = 0; x < grid.width(); x += CELL) {
        if (area.touches(x, y, 1)) {
          wider.add(x - CELL, top, 3 * CELL, bottom - top);
        }
      }
    }
    return wider;
  }
}
