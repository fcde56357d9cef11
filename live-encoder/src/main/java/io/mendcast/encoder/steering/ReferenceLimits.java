package io.mendcast.encoder.steering;

/**
 * Which frames can be references.
 *
 * @param shortTermSlots a decoder holds so many of the latest frames that are kept
 * @param longTermSlots and so many others, each until it is replaced
 * @param reach the encoder holds so many of the latest frames of each lane
 */
public record ReferenceLimits(int shortTermSlots, int longTermSlots, int reach) {
  /**
   * Shares out a decoder's memory. If it is too small for the encoder's reach, as with large
   * pictures, it holds the latest frame and a few that are spread over that reach. Lanes need
   * several of the latest frames.
   */
  public static ReferenceLimits of(int decoderFrames, int reach, int lanes) {
    return decoderFrames >= reach || lanes > 1
        ? new ReferenceLimits(decoderFrames, 0, reach)
        : new ReferenceLimits(1, decoderFrames - 1, reach);
  }
}
