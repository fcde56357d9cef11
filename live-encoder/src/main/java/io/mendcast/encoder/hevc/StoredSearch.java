package io.mendcast.encoder.hevc;

import io.mendcast.encoder.blocks.Analysis;
import io.mendcast.encoder.blocks.Block;
import io.mendcast.encoder.blocks.Blocks;
import io.mendcast.encoder.blocks.Grid;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * The searches of a prepared recording's latest pictures. Each leads to the picture before it, so
 * following one after another gives the vectors to any older reference, with no search.
 */
public final class StoredSearch {
  /** A reference that lies further back is of little use, and the frame is coded as intra. */
  private static final int MAX_PICTURES = 64;

  /**
   * The first stage skipped a block because its own reference was good enough there, and ours may
   * be coarser. So each is checked for a residual in one of so many frames. Fewer take more time.
   */
  private static final int RECHECK_FRAMES = 4;

  /** A picture's search, and whether it found so little that a new scene must have begun. */
  private record Search(Blocks blocks, boolean cut) {}

  private final Grid grid;

  /** The latest comes first. */
  private final List<Search> searches = new ArrayList<>();

  private long pictures;
  private int frames;
  private OptionalInt quantiser = OptionalInt.empty();

  public StoredSearch(Grid grid) {
    this.grid = grid;
  }

  /** Returns how many searches it has been given, which names the latest picture. */
  long pictures() {
    return pictures;
  }

  /** Returns the quantiser that the latest picture was searched for. */
  OptionalInt quantiser() {
    return quantiser;
  }

  /**
   * Takes the search of the next picture, whether that will be coded or not. Null is for a picture
   * that follows no other.
   */
  public void add(@Nullable Analysis analysis) {
    pictures++;
    quantiser = analysis == null ? OptionalInt.empty() : analysis.quantiser();
    if (analysis == null) {
      searches.clear();
      return;
    }
    Blocks blocks = analysis.blocks();
    searches.add(0, new Search(blocks, blocks.intraShare() > 0.5));
    searches.subList(Math.min(MAX_PICTURES, searches.size()), searches.size()).clear();
  }

  /**
   * Returns the blocks of the latest picture when it is predicted from an earlier one, or null if
   * no searches lead there.
   */
  @Nullable Blocks from(long reference) {
    long back = pictures - reference;
    if (back == 0) {
      // A picture that stands still is coded again from itself.
      return Blocks.divide(grid, (x, y, size) -> Block.inter(x, y, size, false, 0, 0));
    }
    if (back > searches.size()) {
      return null;
    }
    frames++;
    Search[] between = searches.subList(1, (int) back).toArray(Search[]::new);
    return searches
        .get(0)
        .blocks
        .replacing(block -> block.isIntra() ? block : follow(block, between));
  }

  private Block follow(Block block, Search[] between) {
    int x = block.x();
    int y = block.y();
    int size = block.size();
    int dx = block.dx();
    int dy = block.dy();
    boolean skip =
        block.kind() == Block.Kind.SKIP && (y / Grid.TREE + frames) % RECHECK_FRAMES != 0;
    Block step = block;
    for (Search earlier : between) {
      Block met = earlier.blocks.at(x + size / 2 + dx / 4, y + size / 2 + dy / 4);
      if (met.isIntra() && earlier.cut) {
        return Block.intra(x, y, size);
      }
      // Where the trail ends, the motion is taken to go on as it was.
      step = met.isIntra() ? step : met;
      dx += step.dx();
      dy += step.dy();
      skip &= met.kind() == Block.Kind.SKIP && met.size() >= size && dx == 0 && dy == 0;
    }
    return Block.inter(x, y, size, skip, dx, dy);
  }
}
