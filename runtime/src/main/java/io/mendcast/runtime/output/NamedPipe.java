package io.mendcast.runtime.output;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.mendcast.codec.ts.TsFramer;
import io.mendcast.text.LocalFiles;
import io.mendcast.transport.socket.PipeWatch;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A named pipe, written for the reader that it has when it is opened. Opening does not wait for
 * one: if there is none, the first write fails. The pipe is closed as soon as its reader goes, for
 * only then does the system throw away what was left unread, which the next reader would get.
 */
final class NamedPipe extends OutputStream {
  private static final Logger LOG = LoggerFactory.getLogger(NamedPipe.class);

  /** What becomes of the reader. Any thread may call these. */
  interface Listener {
    /** The first write has found a reader. */
    void found();

    /** The pipe has been closed, perhaps not for the first time. */
    void closed();
  }

  private final FileChannel channel;
  private final Optional<PipeWatch> watch;
  private final Listener listener;
  private boolean found;

  private NamedPipe(FileChannel channel, Optional<PipeWatch> watch, Listener listener) {
    this.channel = channel;
    this.watch = watch;
    this.listener = listener;
  }

  /** A shell's pipe, as /dev/stdout may be, is none: it has no real path, and no second reader. */
  static boolean isOne(Path path) {
    try {
      return LocalFiles.isPipe(path.toRealPath());
    } catch (IOException none) {
      return false;
    }
  }

  /** Opens whichever pipe has the name now, since a player's script may make it anew. */
  @SuppressWarnings("try") // Its own reader is only held.
  static NamedPipe open(Path path, Listener listener) throws IOException {
    if (!isOne(path)) {
      throw new IOException(path + " is no longer a named pipe; make it again with mkfifo");
    }
    // Opening to write waits for a reader, so it is its own for a moment.
    try (FileChannel ownReader = FileChannel.open(path, READ, WRITE)) {
      return new NamedPipe(FileChannel.open(path, WRITE), PipeWatch.open(path), listener);
    }
  }

  @Override
  public void write(int oneByte) throws IOException {
    write(new byte[] {(byte) oneByte}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    // A long write waits for the reader, and would not tell for that long that there is one.
    ByteBuffer rest =
        ByteBuffer.wrap(bytes, offset, found ? length : Math.min(length, TsFramer.PACKET_BYTES));
    while (rest.hasRemaining()) {
      channel.write(rest);
      rest.limit(offset + length);
      if (!found) {
        found = true;
        listener.found();
        watch.ifPresent(each -> each.start(this::close));
      }
    }
  }

  @Override
  public void close() {
    watch.ifPresent(PipeWatch::close);
    try {
      channel.close();
    } catch (IOException e) {
      LOG.debug("cannot close a pipe", e);
    }
    listener.closed();
  }
}
