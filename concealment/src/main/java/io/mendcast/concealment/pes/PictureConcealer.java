package io.mendcast.concealment.pes;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The part of mending video that knows the codec. It expects one frame in each PES packet. */
public interface PictureConcealer {
  /**
   * Returns the frames to put out in place of a damaged packet, and follows them. If it can do
   * nothing, it returns null and follows nothing.
   *
   * @param times those of the frames before the damaged one
   */
  @Nullable List<MendedFrame> conceal(Pes damaged, List<Pes> following, FrameTimes times);

  /** Tells whether it can conceal now, or might do better a little later. */
  default boolean isReady() {
    return true;
  }

  /** Follows a packet that goes out unchanged. */
  default void pass(Pes pes) {}

  /** Names what the stream has that rules concealment out; null if nothing. */
  default @Nullable String obstacle() {
    return null;
  }

  /** Returns the obstacle in the codec's syntax, or else the one in how frames are packed. */
  static @Nullable String obstacleOf(@Nullable String inSyntax, boolean severalFrames) {
    return inSyntax == null && severalFrames ? "several frames in one PES packet" : inSyntax;
  }
}
