package io.mendcast.input.feed;

import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One channel's share of a {@link SharedFeed}: a bounded queue, and a thread that empties it. */
final class Tap extends ForwardingState implements Feed {
  /** Over 2 s at 50 Mbit/s. The taps of a source share their arrays, so it is spent only once. */
  static final int MAX_BYTES = 16 << 20;

  private static final Logger LOG = LoggerFactory.getLogger(Tap.class);

  /** A source that can wait does so while all its taps hold this much. */
  private static final int BEHIND_BYTES = 1 << 20;

  /** A backlog goes out this much faster than it came. All at once would overrun receivers. */
  private static final int CATCH_UP_SPEED = 4;

  private static final long WARNING_PAUSE_NANOS = 60_000_000_000L;

  /** Some of the stream, and when it came. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  record Chunk(byte[] bytes, long nanos) {}

  private final SharedFeed shared;

  // These are guarded by the shared feed.
  private final Queue<Chunk> chunks = new ArrayDeque<>();
  private int queuedBytes;
  private boolean overran;
  private boolean ended;

  private volatile @Nullable RuntimeException failure;

  Tap(SharedFeed shared) {
    this.shared = shared;
  }

  @Override
  protected Feed source() {
    return shared.source();
  }

  @Override
  public void start(Outlet outlet) {
    Threads.start("input-tap", () -> pass(outlet));
    shared.start();
  }

  @Override
  public void throwIfFailed() throws IOException {
    RuntimeException cause = failure;
    if (cause != null) {
      throw cause;
    }
    super.throwIfFailed();
  }

  /** What has come by now is still passed on. */
  @Override
  public void close() {
    shared.remove(this);
    end();
  }

  void add(Chunk chunk) {
    if (queuedBytes > MAX_BYTES) {
      chunks.clear();
      queuedBytes = 0;
      overran = true;
    }
    chunks.add(chunk);
    queuedBytes += chunk.bytes.length;
  }

  boolean isBehind() {
    return queuedBytes >= BEHIND_BYTES;
  }

  void end() {
    synchronized (shared) {
      ended = true;
      shared.notifyAll();
    }
  }

  private void pass(Outlet outlet) {
    long dueNanos = SystemClock.nowNanos();
    long warnNanos = dueNanos;
    Chunk last = null;
    try {
      for (Chunk next = take(); next != null; last = next, next = take()) {
        long stepNanos = last == null ? 0 : (next.nanos - last.nanos) / CATCH_UP_SPEED;
        dueNanos = Math.max(dueNanos + stepNanos, next.nanos);
        TimeUnit.MILLISECONDS.sleep((dueNanos - SystemClock.nowNanos()) / 1_000_000);
        if (hasOverrun() && dueNanos >= warnNanos) {
          warnNanos = dueNanos + WARNING_PAUSE_NANOS;
          LOG.warn("this channel fell 16 MB behind {}, and skips that; check the load", name());
        }
        outlet.write(next.bytes, 0, next.bytes.length);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (RuntimeException e) {
      failure = e;
    } finally {
      outlet.end();
    }
  }

  private boolean hasOverrun() {
    synchronized (shared) {
      boolean news = overran;
      overran = false;
      return news;
    }
  }

  private @Nullable Chunk take() throws InterruptedException {
    synchronized (shared) {
      while (chunks.isEmpty() && !ended) {
        shared.wait();
      }
      if (isBehind()) {
        shared.notifyAll();
      }
      Chunk next = chunks.poll();
      queuedBytes -= next == null ? 0 : next.bytes.length;
      return next;
    }
  }
}
