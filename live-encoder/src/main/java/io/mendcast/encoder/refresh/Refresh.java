package io.mendcast.encoder.refresh;

import io.mendcast.encoder.blocks.Area;
import io.mendcast.encoder.blocks.Blocks;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.encoder.steering.FramePlan;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Chooses the parts of each P frame that are coded as intra, whatever the search found. */
public interface Refresh {
  /**
   * A frame as it was coded.
   *
   * @param blocks null for an intra frame
   * @param slices its NAL units, with which its access unit of so many bytes ends
   * @param changed finds where the pixels of a P frame differ from those of its reference
   */
  record Coded(@Nullable Blocks blocks, List<byte[]> slices, int bytes, Supplier<Area> changed) {}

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

  /**
   * Returns what to add to the quantiser of each 16 by 16 pixels; nothing if it is all alike. It
   * takes the quantiser and the bits that the rate gives this frame.
   */
  default float[] quantiserOffsets(int quantiser, double frameBits) {
    return new float[0];
  }

  /** Returns what to code as intra in a frame of these blocks. It may be asked more than once. */
  Area intraArea(Blocks searched);

  void handleCoded(Coded frame);
}
