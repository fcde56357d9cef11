package io.mendcast.input;

import static java.util.Objects.requireNonNull;

import io.mendcast.transport.driver.Inlet;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.locks.LockSupport;

/** Sends the pieces of a {@link ReadAhead} in real time, each when its stream's clock says. */
final class PacingLoop {
  /**
   * The least time between two wake-ups; what falls due meanwhile leaves together. Longer saves
   * system calls at both ends, and shorter keeps the stream smoother.
   */
  static final long GATHER_NANOS = 4_000_000;

  /** Takes the bytes that are due, and is done with the array when it returns. */
  interface Sink {
    void write(byte[] bytes, int offset, int length) throws IOException, InterruptedException;
  }

  /** The time, and a way to wait for it. */
  interface Timer {
    long nowNanos();

    void sleepUntil(long dueNanos) throws InterruptedException;
  }

  private final ReadAhead queue;
  private final Sink sink;
  private final Timer timer;
  private final SendSchedule schedule = new SendSchedule();
  private final ByteBuffer batch = ByteBuffer.allocate(Inlet.BATCH_BYTES);
  private long wokeNanos;

  PacingLoop(ReadAhead queue, Sink sink) {
    this(queue, sink, new SystemTimer());
  }

  PacingLoop(ReadAhead queue, Sink sink, Timer timer) {
    this.queue = queue;
    this.sink = sink;
    this.timer = timer;
  }

  /** Plays until the queue has ended, and waits whenever another thread has yet to fill it. */
  void playToEnd() throws IOException, InterruptedException {
    for (ReadAhead.Piece piece = queue.take(); piece != null; piece = queue.take()) {
      play(piece);
    }
  }

  /** Plays what the queue holds now, for a thread that also fills it. */
  void playQueued() throws IOException, InterruptedException {
    while (!queue.isEmpty()) {
      play(requireNonNull(queue.take()));
    }
  }

  private void play(ReadAhead.Piece piece) throws IOException, InterruptedException {
    long nowNanos = timer.nowNanos();
    long dueNanos = schedule.dueNanos(piece.streamNanos(), queue.isLive(), nowNanos);
    if (dueNanos > nowNanos) {
      sendBatch();
      wokeNanos = Math.max(dueNanos, wokeNanos + GATHER_NANOS);
      timer.sleepUntil(wokeNanos);
    } else if (batch.remaining() < piece.bytes().length) {
      sendBatch();
    }
    batch.put(piece.bytes());
    queue.recycle(piece);
    if (queue.isEmpty()) {
      sendBatch();
    }
  }

  private void sendBatch() throws IOException, InterruptedException {
    if (batch.position() > 0) {
      sink.write(batch.array(), batch.arrayOffset(), batch.position());
      batch.clear();
    }
  }

  private static final class SystemTimer implements Timer {
    @Override
    public long nowNanos() {
      return SystemClock.nowNanos();
    }

    /** Thread.sleep counts in whole milliseconds on Java 17, which is too coarse. */
    @Override
    public void sleepUntil(long dueNanos) throws InterruptedException {
      while (nowNanos() < dueNanos) {
        LockSupport.parkNanos(dueNanos - nowNanos());
        if (Thread.interrupted()) {
          throw new InterruptedException();
        }
      }
    }
  }
}
