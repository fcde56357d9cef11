package io.mendcast.proxy;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.KeyFrameRequest;
import org.jspecify.annotations.Nullable;

/** Passes requests for a key frame on: the first at once, and those that crowd after it as one. */
final class KeyFrameRelay {
  /** Shorter than the time between a receiver's copies, so that those all get through. */
  private static final long INTERVAL_NANOS = 20_000_000;

  private @Nullable KeyFrameRequest waiting;
  private long freeNanos;

  void handle(KeyFrameRequest request) {
    if (waiting == null
        || waiting.session() != request.session()
        || request.from() - waiting.from() > 0) {
      waiting = request;
    }
  }

  long nextWakeNanos() {
    return waiting == null ? Engine.NEVER : freeNanos;
  }

  /** Returns the request that is due to go up, if any. */
  @Nullable KeyFrameRequest poll(long nowNanos) {
    if (nowNanos < nextWakeNanos()) {
      return null;
    }
    KeyFrameRequest due = waiting;
    waiting = null;
    freeNanos = nowNanos + INTERVAL_NANOS;
    return due;
  }
}
