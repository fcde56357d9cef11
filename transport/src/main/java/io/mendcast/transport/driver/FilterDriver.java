package io.mendcast.transport.driver;

import io.mendcast.transport.socket.SystemClock;
import io.mendcast.transport.socket.UdpSocket;
import io.netty.channel.EventLoop;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Runs the filter of an input on the thread of its socket, where there is no engine. */
public final class FilterDriver implements AutoCloseable {
  /** The target is called at least this often, also while nothing comes. */
  private static final long IDLE_NANOS = 200_000_000;

  /** Takes the stream. It is called on the network's thread, and must not wait. */
  public interface Target extends InputFilter.Sink {
    /** No more comes just now. */
    void flush();

    /** The filter has a bug, and nothing more will come. */
    void fail(RuntimeException cause);
  }

  private final InputFilter filter;
  private final Target target;
  private final EventLoop thread;
  private @Nullable Future<?> wake;
  private long wakeNanos;
  private boolean stopped;

  /** Starts to read the socket. */
  public FilterDriver(UdpSocket socket, InputFilter filter, Target target) {
    this.filter = filter;
    this.target = target;
    thread = socket.thread();
    socket.listen(
        (datagram, from) ->
            guard(() -> filter.handleDatagram(datagram, from, SystemClock.nowNanos(), target)),
        () -> guard(this::afterStep));
    thread.execute(this::handleWake);
  }

  /** Passes on what the filter still holds, and waits for that. */
  @Override
  public void close() {
    Runnable end =
        () -> {
          filter.handleEnd(SystemClock.nowNanos(), target);
          target.flush();
          stopped = true;
        };
    thread.submit(() -> guard(end)).awaitUninterruptibly();
  }

  private void handleWake() {
    wake = null;
    guard(() -> filter.handleWake(SystemClock.nowNanos(), target));
    guard(this::afterStep);
  }

  /** A timer that is set too early is kept, since waking a filter early is harmless. */
  private void afterStep() {
    target.flush();
    long nowNanos = SystemClock.nowNanos();
    long dueNanos = Math.min(filter.nextWakeNanos(), nowNanos + IDLE_NANOS);
    if (wake != null && dueNanos >= wakeNanos) {
      return;
    }
    if (wake != null) {
      wake.cancel(false);
    }
    wakeNanos = dueNanos;
    wake = thread.schedule(this::handleWake, dueNanos - nowNanos, TimeUnit.NANOSECONDS);
  }

  private void guard(Runnable step) {
    try {
      if (!stopped) {
        step.run();
      }
    } catch (RuntimeException e) {
      stopped = true;
      target.fail(e);
    }
  }
}
