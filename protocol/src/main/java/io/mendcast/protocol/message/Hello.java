package io.mendcast.protocol.message;

/**
 * Asks a proxy or a sender whether it is there, or takes leave of it. It belongs to no session.
 *
 * @param token 8 bits that the answer echoes
 * @param fromProxy whether the speaker wants the path to the sender, to look for itself in it
 * @param leaving whether the speaker now reports elsewhere; this gets no answer
 */
public record Hello(long speaker, int token, boolean fromProxy, boolean leaving)
    implements Message {
  @Override
  public int session() {
    return 0;
  }
}
