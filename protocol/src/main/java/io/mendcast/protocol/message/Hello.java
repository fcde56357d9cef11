package io.mendcast.protocol.message;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Asks a proxy or a sender whether it is there, or takes leave of it. It belongs to no session.
 *
 * @param token 8 bits that the answer echoes
 * @param fromProxy whether the speaker wants the path to the sender, to look for itself in it
 * @param leaving whether the speaker now reports elsewhere; this gets no answer
 * @param stopping whether it leaves because it stops, and so will report nowhere
 * @param news from a receiver with several paths, of the one that this hello takes
 */
public record Hello(
    long speaker,
    int token,
    boolean fromProxy,
    boolean leaving,
    boolean stopping,
    @Nullable PathNews news)
    implements Message {
  /** How often a goodbye is sent where its loss would look like an outage. */
  public static final int GOODBYE_COPIES = 3;

  /** Makes one of a speaker that goes on running. */
  public Hello(long speaker, int token, boolean fromProxy, boolean leaving) {
    this(speaker, token, fromProxy, leaving, false);
  }

  /** Makes one that has no news of a path. */
  public Hello(long speaker, int token, boolean fromProxy, boolean leaving, boolean stopping) {
    this(speaker, token, fromProxy, leaving, stopping, null);
  }

  /** Returns one with which a receiver checks one of its paths. */
  public static Hello byPath(long speaker, int token, PathNews news) {
    return new Hello(speaker, token, false, false, false, news);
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
   * How one of a receiver's paths does.
   *
   * @param measured false until it has brought enough packets for the loss to mean something
   * @param loss the share of packets that this path alone loses
   * @param anotherIsDead whether another of the receiver's paths brings nothing
   */
  public record PathNews(boolean measured, double loss, boolean anotherIsDead) {}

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
