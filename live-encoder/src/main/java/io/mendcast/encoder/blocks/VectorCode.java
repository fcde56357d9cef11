package io.mendcast.encoder.blocks;

import org.jspecify.annotations.Nullable;

/**
 * How HEVC writes a block's vector: as the same as a neighbour's, or as the difference from one.
 * Changing one block changes what its neighbours can refer to, so this is worked out last. It holds
 * for frames with one reference and no temporal candidates.
 *
 * @param merged whether the vector is that of a merge candidate
 * @param index of that candidate, or else of the predictor
 */
public record VectorCode(boolean merged, int index) {
  /** The length of the list of merge candidates, which the encoder must be told. */
  public static final int MERGE_CANDIDATES = 3;

  /** Returns the cheapest code that gives a block of a frame its vector. */
  public static VectorCode of(Block block, Blocks frame, Slices slices) {
    int x = block.x();
    int y = block.y();
    int size = block.size();
    boolean atTop = y == slices.top(slices.at(y));
    Block left = frame.movedBefore(block, x - 1, y + size - 1);
    Block above = atTop ? null : frame.movedBefore(block, x + size - 1, y - 1);
    Block aboveRight = atTop ? null : frame.movedBefore(block, x + size, y - 1);
    Block belowLeft = frame.movedBefore(block, x - 1, y + size);
    Block aboveLeft = atTop ? null : frame.movedBefore(block, x - 1, y - 1);
    // 8.5.3.2.3 leaves out a neighbour that repeats certain others, and fills up with zeros.
    @Nullable Block[] candidates = {
      left,
      unless(above, left),
      unless(aboveRight, above),
      unless(belowLeft, left),
      unless(unless(aboveLeft, left), above)
    };
    int index = 0;
    for (Block candidate : candidates) {
      if (candidate != null && index < MERGE_CANDIDATES) {
        if (distance(block, candidate) == 0) {
          return new VectorCode(true, index);
        }
        index++;
      }
    }
    if (index < MERGE_CANDIDATES && distance(block, null) == 0) {
      return new VectorCode(true, index);
    }
    // 8.5.3.2.6 takes one predictor from the left and one from above, and fills up with zeros.
    Block fromLeft = either(belowLeft, left);
    Block fromAbove = either(aboveRight, either(above, aboveLeft));
    Block first = either(fromLeft, fromAbove);
    Block second = unless(fromAbove, first);
    return new VectorCode(false, distance(block, second) < distance(block, first) ? 1 : 0);
  }

  private static @Nullable Block either(@Nullable Block first, @Nullable Block second) {
    return first != null ? first : second;
  }

  private static @Nullable Block unless(@Nullable Block block, @Nullable Block repeated) {
    return block != null && repeated != null && distance(block, repeated) == 0 ? null : block;
  }

  /** Returns how far two vectors are apart. No block stands for the zero vector. */
  private static int distance(Block block, @Nullable Block other) {
    return other == null
        ? Math.abs(block.dx()) + Math.abs(block.dy())
        : Math.abs(block.dx() - other.dx()) + Math.abs(block.dy() - other.dy());
  }
}
