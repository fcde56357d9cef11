package io.mendcast.protocol.steering;

/**
 * What a sender knows of its group, for the encoder to read before each picture.
 *
 * @param keyFrameRequests a count that grows whenever a receiver joins or gets a new player, and
 *     for a ready stream also when damage lasts
 * @param regularKeyFrames whether somebody may be waiting for a key frame without asking for it
 */
public record Guidance(
    RateAdvice rate, DamageNews damage, long keyFrameRequests, boolean regularKeyFrames) {
  /** For an encoder that has no sender to ask. */
  public static final Guidance NONE = new Guidance(RateAdvice.UNLIMITED, DamageNews.NONE, 0);

  /** Makes one for a group that relies on regular key frames. */
  public Guidance(RateAdvice rate, DamageNews damage, long keyFrameRequests) {
    this(rate, damage, keyFrameRequests, true);
  }
}
