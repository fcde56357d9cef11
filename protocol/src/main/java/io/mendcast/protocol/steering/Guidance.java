package io.mendcast.protocol.steering;

/**
 * What a sender knows of its group, for the encoder to read before each picture.
 *
 * @param keyFrameRequests a count that grows whenever a receiver joins or gets a new player, and
 *     for a ready stream also when damage lasts
 * @param regularKeyFrames whether somebody may be waiting for a key frame without asking for it
 * @param allConceal whether every receiver is known to put a copy in place of a lost row of HEVC
 */
public record Guidance(
    RateAdvice rate,
    DamageNews damage,
    long keyFrameRequests,
    boolean regularKeyFrames,
    boolean allConceal) {
  /** For an encoder that has no sender to ask. */
  public static final Guidance NONE = new Guidance(RateAdvice.UNLIMITED, DamageNews.NONE, 0);

  /** Makes one for a group whose receivers say nothing of themselves. */
  public Guidance(RateAdvice rate, DamageNews damage, long keyFrameRequests) {
    this(rate, damage, keyFrameRequests, true, false);
  }
}
