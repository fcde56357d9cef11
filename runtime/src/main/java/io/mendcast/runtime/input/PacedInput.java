package io.mendcast.runtime.input;

import io.mendcast.runtime.keys.CipherWarmUp;
import io.mendcast.transport.driver.SenderDriver;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Plays a source to a sender in real time: one thread reads ahead, and another keeps the time. */
public final class PacedInput implements Input {
  private static final Logger LOG = LoggerFactory.getLogger(PacedInput.class);
  private static final int READ_BYTES = 64 * 1024;
  private static final long RECONNECT_MILLIS = 1000;

  /** What follows the end of the source. */
  public enum AtEnd {
    STOP,
    LOOP,
    /** Opens it again until that works, as for a camera that restarts. */
    RECONNECT
  }

  private final StreamSource source;
  private final AtEnd atEnd;
  private final ReadAhead queue;
  private final CountDownLatch opened = new CountDownLatch(1);
  private final AtomicLong bytesPlayed = new AtomicLong();
  private final Thread reader = daemon(this::read, "input-reader");
  private @Nullable Thread player;
  private volatile @Nullable Exception failure;

  private PacedInput(StreamSource source, AtEnd atEnd, double fallbackRate) {
    this.queue = new ReadAhead(source.kind() == StreamSource.Kind.STORED, fallbackRate);
    this.source = source;
    this.atEnd = atEnd;
  }

  static PacedInput openFile(Path path, boolean loop, double fallbackRate)
      throws IOException, InterruptedException {
    return open(StreamSource.file(path), loop ? AtEnd.LOOP : AtEnd.STOP, fallbackRate);
  }

  static PacedInput openUrl(String url, boolean loop, double fallbackRate)
      throws IOException, InterruptedException {
    return open(StreamSource.url(url), loop ? AtEnd.LOOP : AtEnd.RECONNECT, fallbackRate);
  }

  /** Starts to read ahead, and waits until the source has proved to be a stream. */
  public static PacedInput open(StreamSource source, AtEnd atEnd, double fallbackRate)
      throws IOException, InterruptedException {
    PacedInput input = new PacedInput(source, atEnd, fallbackRate);
    input.reader.start();
    // It does not wait for a pipe, whose writer may itself be waiting for the sender.
    if (source.kind() != StreamSource.Kind.PIPE) {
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
    return bytesPlayed.get();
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
    // A file can wait for the cipher at no cost. A live source would pile up meanwhile.
    if (source.kind() == StreamSource.Kind.STORED) {
      CipherWarmUp.await();
    }
    PacingLoop.Sink counted =
        (bytes, offset, length) -> {
          bytesPlayed.addAndGet(length);
          sender.write(bytes, offset, length);
        };
    try {
      new PacingLoop(queue, counted).playToEnd();
    } catch (IOException e) {
      failure = e;
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    } finally {
      sender.endInput();
    }
  }

  private static Thread daemon(Runnable job, String name) {
    Thread thread = new Thread(job, name);
    thread.setDaemon(true);
    return thread;
  }
}
