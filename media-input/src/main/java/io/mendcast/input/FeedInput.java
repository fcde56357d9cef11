package io.mendcast.input;

import io.mendcast.input.feed.Feed;
import io.mendcast.input.feed.ForwardingState;
import io.mendcast.transport.driver.Inlet;
import java.util.function.Consumer;

/** A feed as a sender's input. */
final class FeedInput extends ForwardingState implements Input {
  private final Feed feed;
  private final Consumer<Inlet> onStart;

  FeedInput(Feed feed, Consumer<Inlet> onStart) {
    this.feed = feed;
    this.onStart = onStart;
  }

  @Override
  protected Feed source() {
    return feed;
  }

  @Override
  public void feed(Inlet inlet) {
    onStart.accept(inlet);
    feed.start(Feed.Outlet.to(inlet));
  }

  /** A feed that is closed ends its stream, after what has come by then. */
  @Override
  public void finish(Inlet inlet) {
    close();
  }
}
