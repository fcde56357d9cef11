package io.mendcast.encoder.steering;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How to code one frame.
 *
 * @param number counts the frames of the stream
 * @param numberInLane counts those of its lane
 * @param layer 0 for the base layer, which all later frames depend on
 * @param key whether a decoder can start here, and forgets all before
 * @param reference what it is predicted from, or null for nothing
 * @param lost what receivers have reported since the last frame of the base layer
 */
public record FramePlan(
    long number,
    int lane,
    long numberInLane,
    int layer,
    boolean key,
    Slot slot,
    @Nullable Reference reference,
    List<LostPart> lost) {
  /** Makes one that follows no loss. */
  public FramePlan(
      long number,
      int lane,
      long numberInLane,
      int layer,
      boolean key,
      Slot slot,
      @Nullable Reference reference) {
    this(number, lane, numberInLane, layer, key, slot, reference, List.of());
  }

  /** A frame that others are predicted from. */
  public record Reference(long number, long numberInLane, Slot slot) {}

  /** Returns how many frames of its lane back the reference lies, or 0 without one. */
  public int framesBackInLane() {
    return reference == null ? 0 : (int) (numberInLane - reference.numberInLane);
  }

  /** Returns the same among all frames. */
  public int framesBack() {
    return reference == null ? 0 : (int) (number - reference.number);
  }

  Reference asReference() {
    return new Reference(number, numberInLane, slot);
  }
}
