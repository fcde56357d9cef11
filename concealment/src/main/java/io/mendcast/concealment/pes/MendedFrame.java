package io.mendcast.concealment.pes;

/**
 * A frame that goes out in place of a damaged stretch, in a whole PES packet.
 *
 * @param replacesIdr whether it was an IDR picture, and is no longer
 */
public record MendedFrame(Pes pes, Origin origin, boolean replacesIdr) {
  /** How much of the frame is the sender's. */
  public enum Origin {
    /** All of it: the hole was only next to it. */
    WHOLE,
    /** It arrived in part, and was completed. */
    COMPLETED,
    /** None: it stands in for one that was lost. */
    STAND_IN,
    /** It arrived in part, and the player must guess the rest. */
    INCOMPLETE
  }

  public MendedFrame(Pes pes, Origin origin) {
    this(pes, origin, false);
  }
}
