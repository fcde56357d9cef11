package io.mendcast.encoder.refresh;

import io.mendcast.encoder.blocks.Area;
import io.mendcast.encoder.blocks.Blocks;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.encoder.steering.FramePlan;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Chooses the parts of each P frame that are coded as intra, whatever the search found. */
public interface Refresh {
  /** Returns that of a way of recovery, or null if it has none. */
  static @Nullable Refresh of(Recovery recovery, PictureFormat format) {
    return switch (recovery) {
      case INTRA_REFRESH -> new DamageTracker(format);
      case MOVING_REGION -> new MovingRegionRefresh(format);
      case IPLR -> new Iplr(format);
      default -> null;
    };
  }

  /** Takes the next frame's plan and picture. */
  void begin(FramePlan plan, ByteBuffer picture);

  /** Returns what to add to the quantiser of each 16 by 16 pixels; nothing if it is all alike. */
  default float[] quantiserOffsets() {
    return new float[0];
  }

  /** Returns what to code as intra in a frame of these blocks. It may be asked more than once. */
  Area intraArea(Blocks searched);

  /**
   * Takes the frame as it was coded.
   *
   * @param blocks null for an intra frame
   * @param rowEnds after how many bytes its rows of tree blocks end, as far as that is known
   */
  void handleCoded(@Nullable Blocks blocks, int[] rowEnds);
}
