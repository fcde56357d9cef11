package io.mendcast.text;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** What {@link Files} does differently on each system. */
public final class LocalFiles {
  private static final int TYPE_BITS = 0xF000;
  private static final int FIFO = 0x1000;
  private static final int SOCKET = 0xC000;

  /** A virus scanner is done with a new file well within these tries, which take a second. */
  private static final int TRIES = 20;

  private static final long PAUSE_MILLIS = 50;

  private LocalFiles() {}

  /** Tells whether a path leads to a pipe. On Windows none does. */
  public static boolean isPipe(Path path) {
    return type(path) == FIFO;
  }

  /** The same for a socket, which some programs give their children in place of a pipe. */
  static boolean isSocket(Path path) {
    return type(path) == SOCKET;
  }

  private static int type(Path path) {
    try {
      return (int) Files.getAttribute(path, "unix:mode") & TYPE_BITS;
    } catch (IOException | UnsupportedOperationException noneOrNotUnix) {
      return 0;
    }
  }

  /**
   * Puts a draft in the place of a file, in one step. Windows refuses while another program has
   * either open, so a refusal is tried again for a moment.
   */
  public static void replace(Path draft, Path target) throws IOException {
    for (int tries = 1; ; tries++) {
      try {
        Files.move(draft, target, ATOMIC_MOVE);
        return;
      } catch (FileSystemException refused) {
        if (tries == TRIES || refused instanceof NoSuchFileException) {
          throw refused;
        }
      }
      try {
        Thread.sleep(PAUSE_MILLIS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new InterruptedIOException("interrupted while replacing " + target);
      }
    }
  }
}
