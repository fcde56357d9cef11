package io.mendcast.protocol.message;

import java.util.List;

/**
 * Asks a proxy or a sender whether it is there, or takes leave of it. It belongs to no session.
 *
 * @param token 8 bits that the answer echoes
 * @param fromProxy whether the speaker wants the path to the sender, to look for itself in it
 * @param leaving whether the speaker now reports elsewhere; this gets no answer
 * @param stopping whether it leaves because it stops, and so will report nowhere
 */
public record Hello(long speaker, int token, boolean fromProxy, boolean leaving, boolean stopping)
    implements Message {
  /** How often a goodbye is sent where its loss would look like an outage. */
  public static final int GOODBYE_COPIES = 3;

  /** Makes one of a speaker that goes on running. */
  public Hello(long speaker, int token, boolean fromProxy, boolean leaving) {
    this(speaker, token, fromProxy, leaving, false);
  }

  /** Returns the last word of a receiver or a proxy that stops. */
  public static Hello goodbye(long speaker, boolean fromProxy) {
    return new Hello(speaker, 0, fromProxy, true, true);
  }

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
