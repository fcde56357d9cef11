package io.mendcast.runtime.channel;

import java.io.IOException;

/** Keeps the totals of a channel that has ended. */
public interface TotalsSink {
  /** Keeps nothing. */
  TotalsSink NONE = totals -> {};

  /**
   * Fails before the channel opens, and not after hours of streaming, if it could not keep them.
   */
  default void check() throws IOException {}

  /** Takes the totals, once all of the channel is closed. */
  void write(ChannelTotals totals) throws IOException;
}
