package io.mendcast.input.feed;

import io.mendcast.input.udp.InputStats;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** Answers as the feed does that it takes its stream from. */
public abstract class ForwardingState implements InputState {
  protected abstract Feed source();

  @Override
  public String name() {
    return source().name();
  }

  @Override
  public long progress() {
    return source().progress();
  }

  @Override
  public InputStats stats() {
    return source().stats();
  }

  @Override
  public Optional<String> problem() {
    return source().problem();
  }

  @Override
  public List<InputNote> notes() {
    return source().notes();
  }

  /** See {@link Feed#isHoldingBack}. */
  public boolean isHoldingBack() {
    return source().isHoldingBack();
  }

  @Override
  public void throwIfFailed() throws IOException {
    source().throwIfFailed();
  }

  @Override
  public void close() {
    source().close();
  }
}
