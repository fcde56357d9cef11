package io.mendcast.input;

import io.mendcast.codec.multiplex.ProgramChoice;
import io.mendcast.input.feed.Feed;
import io.mendcast.text.Failure;
import io.mendcast.transport.driver.Inlet;
import java.io.IOException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Plays a source to a sender in real time: one thread reads ahead, and another keeps the time. */
public final class PacedInput implements Input, Feed {
  private static final Logger LOG = LoggerFactory.getLogger(PacedInput.class);
  private static final int QUIET_WAIT_SECONDS = 5;

  /**
   * A recording starts so long after the sender's first heartbeat. Receivers set up their session
   * meanwhile, and the sender ends its own start, so that neither takes time from the first
   * repairs.
   */
  private static final int LEAD_IN_MILLIS = 250;

  /** What follows the end of a recording. A live source is always connected again. */
  public enum AtEnd {
    STOP,
    LOOP
  }

  private final StreamSource source;
  private final AtEnd atEnd;
  private final ReadAhead queue;
  private final CountDownLatch opened = new CountDownLatch(1);
  private final AtomicLong bytesPlayed = new AtomicLong();
  private final Thread reader = daemon(this::read, "input-reader");
  private @Nullable Thread player;
  private boolean closed;
  private volatile @Nullable Exception failure;

  private PacedInput(StreamSource source, AtEnd atEnd, ReadAhead queue) {
    this.queue = queue;
    this.source = source;
    this.atEnd = atEnd;
  }

  /** Starts to read ahead, and waits until the source has proved to be a stream. */
  public static PacedInput open(StreamSource source, AtEnd atEnd, double fallbackRate)
      throws IOException, InterruptedException {
    return open(source, atEnd, fallbackRate, null);
  }

  /** The same, and a multiplex is paced by the clock of the given program. */
  static PacedInput open(
      StreamSource source, AtEnd atEnd, double fallbackRate, @Nullable ProgramChoice program)
      throws IOException, InterruptedException {
    boolean stored = source.kind() == StreamSource.Kind.STORED;
    PacedInput input = new PacedInput(source, atEnd, new ReadAhead(stored, fallbackRate, program));
    input.reader.start();
    // It does not wait for a pipe, whose writer may itself be waiting for the sender.
    if (source.kind() != StreamSource.Kind.PIPE) {
      input.awaitOpen();
    }
    return input;
  }

  @Override
  public String name() {
    return source.name();
  }

  @Override
  public void feed(Inlet inlet) {
    start(Outlet.to(inlet));
  }

  @Override
  public synchronized void start(Outlet outlet) {
    if (closed) {
      outlet.end();
      return;
    }
    player = daemon(() -> play(outlet), "input-player");
    player.start();
  }

  @Override
  public long progress() {
    return bytesPlayed.get();
  }

  @Override
  public void throwIfFailed() throws IOException {
    Failure.throwIfAny(failure);
  }

  @Override
  public synchronized void close() {
    closed = true;
    reader.interrupt();
    source.opener().close();
    if (player != null) {
      player.interrupt();
    }
  }

  private void awaitOpen() throws IOException, InterruptedException {
    try {
      if (!opened.await(QUIET_WAIT_SECONDS, TimeUnit.SECONDS)) {
        LOG.info("waiting for {}", source.name());
        opened.await();
      }
      throwIfFailed();
    } catch (IOException | InterruptedException | RuntimeException e) {
      close();
      throw e;
    }
  }

  private void read() {
    try {
      new SourceReader(source, atEnd == AtEnd.LOOP, queue, Thread::sleep)
          .readToEnd(opened::countDown);
    } catch (IOException | RuntimeException e) {
      failure = e;
    } catch (InterruptedException closing) {
      Thread.currentThread().interrupt();
    } finally {
      queue.end();
      opened.countDown();
    }
  }

  private void play(Outlet outlet) {
    PacingLoop.Sink counted =
        (bytes, offset, length) -> {
          bytesPlayed.addAndGet(length);
          outlet.write(bytes, offset, length);
        };
    try {
      if (source.kind() == StreamSource.Kind.STORED) {
        Thread.sleep(LEAD_IN_MILLIS);
      }
      new PacingLoop(queue, counted).playToEnd();
    } catch (IOException | RuntimeException e) {
      failure = e;
    } catch (InterruptedException closing) {
      Thread.currentThread().interrupt();
    } finally {
      outlet.end();
    }
  }

  private static Thread daemon(Runnable job, String name) {
    Thread thread = new Thread(job, name);
    thread.setDaemon(true);
    return thread;
  }
}
