package io.mendcast.codec.frames;

import java.util.List;
import java.util.function.Supplier;

/**
 * An IDR picture cannot use earlier frames, so a damaged one is replaced by an ordinary picture.
 * But the frames after it count from the IDR. This shifts their numbers, up to the next IDR.
 */
public interface Renumbering {
  /** For a codec whose frames never need it. */
  Renumbering NONE = (units, replacesIdr) -> units;

  /**
   * Takes the NAL units of the next frame, and returns those that go out. Any that need no change
   * are the same arrays.
   */
  List<byte[]> apply(List<byte[]> units, boolean replacesIdr);

  /** Notes that the next frame is a stand-in, whose effect on the references is a guess. */
  default void expectStandIn() {}

  /** Tells whether the next frame may be changed. Its units are asked for only if they matter. */
  default boolean changes(Supplier<List<byte[]>> units) {
    return false;
  }
}
