package io.mendcast.transport.driver;

import io.mendcast.protocol.engine.PlayoutEvent;
import java.io.IOException;

/** Takes what a receiver plays. It is called on the network's thread, and must never block. */
public interface PlayoutSink {
  /**
   * Takes the next event.
   *
   * @throws IOException if it has failed for good, which ends the run
   */
  void accept(PlayoutEvent event) throws IOException;

  /** The reader of a pipe has closed it, as a player does when it quits. */
  final class ReaderGone extends IOException {
    private static final long serialVersionUID = 1;

    public ReaderGone(String message, Throwable cause) {
      super(message, cause);
    }
  }
}
