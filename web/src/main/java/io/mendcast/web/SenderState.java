package io.mendcast.web;

/**
 * What a receiver knows of its sender.
 *
 * @param encoded whether the stream comes from a live encoder, so that frames are due as they come
 * @param steered whether that encoder makes key frames on request
 */
public record SenderState(Presence presence, boolean encoded, boolean steered) {
  /** The state of a receiver that hears nothing. */
  public static final SenderState ABSENT = new SenderState(Presence.ABSENT, false, false);

  /** Whether a sender is heard, or else why not. */
  public enum Presence {
    ABSENT,
    /** The receiver joins the group only when a player comes. */
    NOT_JOINED,
    /** It is heard, though it may have nothing to send. */
    PRESENT,
    ENDED,
    /** The stream is sealed, and the receiver has no key. */
    NEEDS_KEY,
    OTHER_KEY,
    /** The stream is not sealed, and the receiver has a key. */
    WITHOUT_KEY,
    /** The receiver rejects the stream for another reason, which it logs. */
    REFUSED
  }
}
