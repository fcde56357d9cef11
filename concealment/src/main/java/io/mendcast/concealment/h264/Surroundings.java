package io.mendcast.concealment.h264;

import io.mendcast.codec.frames.FrameType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A damaged frame among those around it.
 *
 * @param frames in decoding order
 * @param index where the damaged one is
 * @param lastIntra the last I frame before it, however long ago
 */
record Surroundings(List<PlacedFrame> frames, int index, @Nullable PlacedFrame lastIntra) {
  PlacedFrame target() {
    return frames.get(index);
  }

  boolean followsSameSize() {
    return index > 0 && target().hasSizeOf(frames.get(index - 1));
  }

  /** Returns the nearest P frame that is decoded earlier, for a step of -1, or later, for 1. */
  @Nullable PlacedFrame nearestP(int step) {
    for (int i = index + step; i >= 0 && i < frames.size(); i += step) {
      if (frames.get(i).picture.type() == FrameType.P && target().hasSizeOf(frames.get(i))) {
        return frames.get(i);
      }
    }
    return null;
  }
}
