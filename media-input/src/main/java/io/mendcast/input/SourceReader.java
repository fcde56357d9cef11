package io.mendcast.input;

import io.mendcast.input.ffmpeg.TryAgainException;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashSet;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads a source into a queue, and opens it again to loop it or when it has gone away. */
final class SourceReader {
  private static final Logger LOG = LoggerFactory.getLogger(SourceReader.class);
  private static final int READ_BYTES = 64 * 1024;

  /** The wait between tries doubles from the first to the last, which bounds a source's absence. */
  private static final long FIRST_WAIT_MILLIS = 500;

  private static final long LONGEST_WAIT_MILLIS = 4000;
  private static final int MAX_REASONS = 8;

  /** Waits between two tries. */
  interface Sleeper {
    void sleep(long millis) throws InterruptedException;
  }

  private final StreamSource source;
  private final boolean loop;
  private final ReadAhead queue;
  private final Sleeper sleeper;

  SourceReader(StreamSource source, boolean loop, ReadAhead queue, Sleeper sleeper) {
    this.source = source;
    this.loop = loop;
    this.queue = queue;
    this.sleeper = sleeper;
  }

  /** Returns when the source is over. {@code onOpen} runs each time that it has been opened. */
  void readToEnd(Runnable onOpen) throws IOException, InterruptedException {
    while (true) {
      InputStream in = open();
      queue.setComesEarly(source.opener().comesEarly());
      onOpen.run();
      try {
        copy(in);
        if (source.opener().isRecording()) {
          if (!loop) {
            return;
          }
          continue;
        }
        throwIfClosed();
        LOG.warn("{} has ended; reconnecting", source.name());
      } catch (IOException e) {
        throwIfClosed();
        if (source.kind() != StreamSource.Kind.NETWORK) {
          throw e;
        }
        LOG.warn("reconnecting, since {}", e.getMessage());
      }
      sleeper.sleep(FIRST_WAIT_MILLIS);
    }
  }

  private InputStream open() throws IOException, InterruptedException {
    Set<String> reasons = new HashSet<>();
    for (long wait = FIRST_WAIT_MILLIS; ; wait = Math.min(2 * wait, LONGEST_WAIT_MILLIS)) {
      try {
        InputStream in = source.opener().open();
        if (!reasons.isEmpty()) {
          LOG.info("{} is there now", source.name());
        }
        return in;
      } catch (IOException e) {
        throwIfClosed();
        if (source.kind() != StreamSource.Kind.NETWORK && !(e instanceof TryAgainException)) {
          throw e;
        }
        // Reasons that differ only in a port or a time are the same.
        String reason = String.valueOf(e.getMessage());
        if (reasons.size() < MAX_REASONS && reasons.add(reason.replaceAll("\\d{4,}", ""))) {
          LOG.warn("{}; waiting, and trying again", reason);
        }
      }
      sleeper.sleep(wait);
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
        if (in instanceof RawH264Stream) {
          queue.endPicture();
        }
        throwIfClosed();
      }
    } finally {
      queue.addSeam();
    }
  }

  /** Closing the input makes its reads fail, and that is no news. */
  private static void throwIfClosed() throws InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
  }
}
