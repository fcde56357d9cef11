package io.mendcast.runtime.output;

import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.transport.driver.PlayoutSink;
import java.io.IOException;

/**
 * Leaves out the backlog of a quick start, for a reader that is promised each packet at its time.
 */
public final class WithoutBacklog implements PlayoutSink {
  private final PlayoutSink next;
  private boolean skipping;

  public WithoutBacklog(PlayoutSink next) {
    this.next = next;
  }

  @Override
  public void accept(PlayoutEvent event) throws IOException {
    if (event instanceof PlayoutEvent.Backlog backlog) {
      skipping = backlog.begins();
    } else if (!skipping) {
      next.accept(event);
    }
  }
}
