package io.mendcast.protocol.message;

import java.util.List;

/**
 * The answer to a {@link Hello}, and never longer than it.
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
