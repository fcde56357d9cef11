package io.mendcast.protocol.message;

import java.util.List;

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

  /**
   * The answer to a hello, and never longer than it.
   *
   * @param connected whether feedback sent here reaches a sender
   * @param proxy whether a proxy answers, rather than the sender
   * @param path for a proxy that asks, the low halves of the ids of the proxies from here up
   */
  public record Welcome(int token, boolean connected, boolean proxy, List<Integer> path)
      implements Message {
    /** The most levels of proxies. */
    public static final int MAX_DEPTH = 32;

    @Override
    public int session() {
      return 0;
    }
  }
}
