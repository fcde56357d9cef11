package io.mendcast.runtime.lineup;

import io.mendcast.runtime.channel.ChannelRunner;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * What a {@link Lineup} starts and stops as one: a channel, or all the streams of {@code receive
 * --all}. It runs once. Any thread may call it, and no call waits.
 */
public interface Member {
  void start();

  /** Asks for an orderly end. */
  void stop();

  /** Returns a future that completes when all is closed, with the failure if there was one. */
  CompletableFuture<Optional<Throwable>> ended();

  /** Returns at least one channel. */
  List<ListedChannel> listed();

  static Member of(ChannelRunner runner) {
    return new Member() {
      @Override
      public void start() {
        runner.start();
      }

      @Override
      public void stop() {
        runner.stop();
      }

      @Override
      public CompletableFuture<Optional<Throwable>> ended() {
        return runner.ended();
      }

      @Override
      public List<ListedChannel> listed() {
        return List.of(ListedChannel.of(runner));
      }
    };
  }
}
