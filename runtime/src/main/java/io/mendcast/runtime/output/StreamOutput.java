package io.mendcast.runtime.output;

import io.mendcast.text.LocalFiles;
import io.mendcast.text.Platform;
import io.mendcast.transport.driver.PlayoutSink;
import io.mendcast.transport.socket.SystemErrors;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A file or a pipe behind a bounded queue, so that a stalled reader never stalls repair. */
final class StreamOutput implements Output {
  private static final Logger LOG = LoggerFactory.getLogger(StreamOutput.class);

  /** Six seconds at 20 Mbit/s: longer than a player takes to start, or a disk to wake. */
  static final int QUEUE_BYTES = 16 << 20;

  /** At the end, a reader that takes nothing for this long is given up on. */
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  /** The most for one system call: what a pipe holds. */
  private static final int WRITE_BYTES = 1 << 16;

  private static final byte[] END = new byte[0];

  private final String name;
  private final Thread writer;
  private final BlockingQueue<byte[]> queue = new LinkedBlockingQueue<>();
  private final AtomicLong queuedBytes = new AtomicLong();
  private long droppedPackets;
  private boolean dropping;

  /** Whether the queue takes all. It never does for a reader that is too slow already. */
  private boolean ending;

  private boolean regularFile;

  private final Kind kind;

  private volatile @Nullable IOException failure;

  /** It tells what a failed write means. The system's own words are in the user's language. */
  private enum Kind {
    PIPE,
    FILE,
    UNKNOWN
  }

  /** Opens the stream on the writer's thread, where it may block. */
  interface Opener {
    OutputStream open() throws IOException;
  }

  private StreamOutput(Opener opener, String name, Kind kind) {
    this.kind = kind;
    this.name = name;
    this.writer = new Thread(() -> copyTo(opener), "output");
  }

  /**
   * Writes to a file, or to a named pipe, whose reader may come later.
   *
   * @param options for a regular file, which is replaced if there are none
   */
  static StreamOutput file(Path path, OpenOption... options) throws IOException {
    if (Files.exists(path) && !Files.isRegularFile(path)) {
      return start(() -> Files.newOutputStream(path), path.toString(), LocalFiles.isPipe(path));
    }
    OutputStream opened = Files.newOutputStream(path, options);
    StreamOutput output = start(() -> opened, path.toString(), Kind.FILE);
    output.regularFile = true;
    return output;
  }

  static StreamOutput standardOutput() {
    // System.out would swallow the error when the reader goes away.
    return start(
        () -> new FileOutputStream(FileDescriptor.out),
        "standard output",
        Platform.current().terminal().outputIsPipe());
  }

  static StreamOutput start(Opener opener, String name) {
    return start(opener, name, Kind.UNKNOWN);
  }

  static StreamOutput start(Opener opener, String name, boolean pipe) {
    return start(opener, name, pipe ? Kind.PIPE : Kind.FILE);
  }

  private static StreamOutput start(Opener opener, String name, Kind kind) {
    StreamOutput output = new StreamOutput(opener, name, kind);
    output.writer.setDaemon(true);
    output.writer.start();
    return output;
  }

  @Override
  public boolean seesAllPlayers() {
    return regularFile;
  }

  @Override
  public void write(byte[] payload) throws IOException {
    throwIfFailed();

    // Once full, it drops until half the queue is free. That makes one long gap, not thousands of
    // short ones.
    boolean full =
        !ending && queuedBytes.get() + payload.length > (dropping ? QUEUE_BYTES / 2 : QUEUE_BYTES);
    if (full && !dropping) {
      LOG.warn("dropping packets: {} takes the stream too slowly; check its reader", name);
    } else if (dropping && !full) {
      LOG.info("{} takes the stream again", name);
    }
    dropping = full;
    if (full) {
      droppedPackets++;
      return;
    }
    queuedBytes.addAndGet(payload.length);
    queue.add(payload);
  }

  @Override
  public void expectEnd() {
    ending = !dropping;
  }

  @Override
  public OutputStats stats() {
    return new OutputStats(droppedPackets, failure == null ? 0 : 1, 0, 0);
  }

  @Override
  public void close() throws IOException {
    queue.add(END);
    if (droppedPackets > 0) {
      LOG.warn("{} packets were dropped because {} was too slow", droppedPackets, name);
    }
    try {
      long before;
      do {
        before = queuedBytes.get();
        writer.join(PATIENCE.toMillis());
      } while (writer.isAlive() && queuedBytes.get() < before);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while writing to " + name);
    }
    throwIfFailed();
    if (writer.isAlive() && queuedBytes.get() > 0) {
      throw new IOException(name + " did not take the end of the stream; check its reader");
    }
  }

  /** Throws away what waits, and lets the thread end. It never blocks. */
  void abandon() {
    queue.clear();
    queue.add(END);
  }

  @SuppressWarnings("ReferenceEquality") // END is told by its identity.
  private void copyTo(Opener opener) {
    try (OutputStream out = new BufferedOutputStream(opener.open(), WRITE_BYTES)) {
      for (byte[] payload = queue.take(); payload != END; payload = queue.take()) {
        out.write(payload);
        if (queue.isEmpty() || queue.peek() == END) {
          out.flush();
        }
        queuedBytes.addAndGet(-payload.length);
      }
    } catch (IOException e) {
      failure = e;
      queue.clear();
    } catch (InterruptedException e) {
      failure = new InterruptedIOException();
    }
  }

  private void throwIfFailed() throws IOException {
    IOException cause = failure;
    if (cause != null) {
      String words = "cannot write to " + name + ": " + SystemErrors.reason(cause);
      throw switch (kind) {
        case PIPE -> new PlayoutSink.ReaderGone(words + "; its reader has gone", cause);
        case FILE -> new IOException(words + "; check the disk", cause);
        case UNKNOWN -> new IOException(words, cause);
      };
    }
  }
}
