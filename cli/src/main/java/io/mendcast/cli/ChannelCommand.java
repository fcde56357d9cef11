package io.mendcast.cli;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;

/** A role. Its options declare its settings, and an instance holds those of one channel. */
abstract class ChannelCommand implements Callable<Integer> {
  /** Fails on settings that are wrong on any host. It opens nothing. */
  abstract void check();

  /** Returns a channel with these settings, not yet started. */
  abstract Channel channel(String name);

  @Override
  public final Integer call() throws IOException {
    check();
    return new Service(List.of(channel(""))).run();
  }
}
