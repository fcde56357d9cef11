package io.mendcast.input.capture.source;

import io.mendcast.input.ffmpeg.FfmpegRun;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Notices when a screen changes its size or place. ffmpeg does not: it goes on capturing the area
 * that it began with.
 */
final class ScreenWatch implements AutoCloseable {
  private final Supplier<Optional<String>> area;
  private final Duration interval;
  private @Nullable String last;
  private boolean changed;
  private volatile @Nullable Thread thread;
  private volatile boolean closed;

  /** {@code area} gives words that differ if the area does, or nothing while that is not known. */
  ScreenWatch(Supplier<Optional<String>> area, Duration interval) {
    this.area = area;
    this.interval = interval;
  }

  /** Notes the area, and from then on looks again after each interval. */
  void start(Runnable onChange) {
    look();
    thread = FfmpegRun.startThread(() -> watch(onChange), "screen-watch");
  }

  /** Tells whether the area has changed since the last call. */
  synchronized boolean pollChange() {
    if (!changed) {
      look();
    }
    boolean was = changed;
    changed = false;
    return was;
  }

  @Override
  public void close() {
    closed = true;
    Thread running = thread;
    if (running != null) {
      running.interrupt();
    }
  }

  private void watch(Runnable onChange) {
    try {
      while (!closed) {
        Thread.sleep(interval.toMillis());
        synchronized (this) {
          look();
          if (changed) {
            onChange.run();
          }
        }
      }
    } catch (InterruptedException closing) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized void look() {
    String now = area.get().orElse(last);
    changed |= last != null && !last.equals(now);
    last = now;
  }
}
