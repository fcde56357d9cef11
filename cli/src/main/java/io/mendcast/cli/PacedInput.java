package io.mendcast.cli;

import io.mendcast.transport.Network;
import io.mendcast.transport.SenderDriver;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Plays a source to a sender in real time: one thread reads ahead, and another keeps the time. */
final class PacedInput implements Input {
  private static final Logger LOG = LoggerFactory.getLogger(PacedInput.class);
  private static final int READ_BYTES = 64 * 1024;
  private static final long RECONNECT_MILLIS = 1000;

  /**
   * The least time between two wake-ups; what falls due meanwhile leaves together. Longer saves
   * system calls at both ends, and shorter keeps the stream smoother.
   */
  private static final long GATHER_NANOS = 4_000_000;

  /** What follows the end of the source. */
  enum AtEnd {
    STOP,
    LOOP,
    /** Opens it again until that works, as for a camera that restarts. */
    RECONNECT
  }

  private final Source source;
  private final AtEnd atEnd;
  private final ReadAhead queue;
  private final CountDownLatch opened = new CountDownLatch(1);
  private final AtomicLong piecesPlayed = new AtomicLong();
  private final Thread reader = daemon(this::read, "input-reader");
  private @Nullable Thread player;
  private volatile @Nullable Exception failure;

  private PacedInput(Source source, AtEnd atEnd, double fallbackRate) {
    this.queue = new ReadAhead(source.kind() == Source.Kind.STORED, fallbackRate);
    this.source = source;
    this.atEnd = atEnd;
  }

  /** Starts to read ahead, and waits until the source has proved to be a stream. */
  static PacedInput open(Source source, AtEnd atEnd, double fallbackRate)
      throws IOException, InterruptedException {
    PacedInput input = new PacedInput(source, atEnd, fallbackRate);
    input.reader.start();
    // A pipe's writer may itself be waiting for the sender to be ready.
    if (source.kind() != Source.Kind.PIPE) {
      input.opened.await();
      input.throwIfFailed();
    }
    return input;
  }

  @Override
  public String name() {
    return source.name();
  }

  @Override
  public void feed(SenderDriver sender) {
    player = daemon(() -> play(sender), "input-player");
    player.start();
  }

  @Override
  public long progress() {
    return piecesPlayed.get();
  }

  @Override
  public void throwIfFailed() throws IOException {
    Exception cause = failure;
    if (cause instanceof IOException e) {
      throw e;
    }
    if (cause instanceof RuntimeException e) {
      throw e;
    }
  }

  @Override
  public void close() {
    reader.interrupt();
    if (player != null) {
      player.interrupt();
    }
  }

  private void read() {
    try {
      do {
        readOnce();
      } while (atEnd == AtEnd.LOOP);
    } catch (IOException | RuntimeException e) {
      failure = e;
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    } finally {
      queue.end();
      opened.countDown();
    }
  }

  private void readOnce() throws IOException, InterruptedException {
    InputStream first = source.opener().open();
    opened.countDown();
    if (atEnd != AtEnd.RECONNECT) {
      copy(first);
      return;
    }
    for (InputStream in = first; ; in = reconnect()) {
      try {
        copy(in);
        LOG.warn("{} has ended; reconnecting", source.name());
      } catch (IOException e) {
        LOG.warn("reconnecting, since {}", e.getMessage());
      }
    }
  }

  private InputStream reconnect() throws InterruptedException {
    while (true) {
      Thread.sleep(RECONNECT_MILLIS);
      try {
        return source.opener().open();
      } catch (IOException e) {
        LOG.debug("still reconnecting, since {}", e.getMessage());
      }
    }
  }

  private void copy(InputStream in) throws IOException, InterruptedException {
    try (in) {
      byte[] bytes = new byte[READ_BYTES];
      int count = in.read(bytes);
      if (count < 0) {
        throw new IOException(source.name() + " has become empty; put the stream back");
      }
      for (; count >= 0; count = in.read(bytes)) {
        queue.add(bytes, count);
      }
    } finally {
      queue.addSeam();
    }
  }

  private void play(SenderDriver sender) {
    Timetable timetable = new Timetable();
    ByteBuffer batch = ByteBuffer.allocate(SenderDriver.BATCH_BYTES);
    long wokeNanos = 0;
    if (source.kind() == Source.Kind.STORED) {
      WarmUp.awaitSealing();
    }
    try {
      for (ReadAhead.Piece piece = queue.take(); piece != null; piece = queue.take()) {
        long nowNanos = Network.nowNanos();
        long dueNanos = timetable.dueNanos(piece.streamNanos(), queue.isLive(), nowNanos);
        if (dueNanos > nowNanos) {
          send(batch, sender);
          wokeNanos = Math.max(dueNanos, wokeNanos + GATHER_NANOS);
          sleepUntil(wokeNanos);
        } else if (batch.remaining() < piece.bytes().length) {
          send(batch, sender);
        }
        batch.put(piece.bytes());
        queue.recycle(piece);
        piecesPlayed.incrementAndGet();
        if (queue.isEmpty()) {
          send(batch, sender);
        }
      }
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    } finally {
      sender.endInput();
    }
  }

  private static void send(ByteBuffer batch, SenderDriver sender) throws InterruptedException {
    sender.write(batch.array(), batch.arrayOffset(), batch.position());
    batch.clear();
  }

  /** Thread.sleep counts in whole milliseconds on Java 17. */
  private static void sleepUntil(long dueNanos) throws InterruptedException {
    while (Network.nowNanos() < dueNanos) {
      LockSupport.parkNanos(dueNanos - Network.nowNanos());
      if (Thread.interrupted()) {
        throw new InterruptedException();
      }
    }
  }

  private static Thread daemon(Runnable job, String name) {
    Thread thread = new Thread(job, name);
    thread.setDaemon(true);
    return thread;
  }
}
