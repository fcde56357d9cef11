package io.mendcast.runtime.page;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.mendcast.text.Failure;
import io.mendcast.transport.socket.SystemClock;
import java.io.Closeable;
import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives a user one process for a page, at the same address each time. A file that only this user
 * can read has the address, and the process that serves it holds a lock on that file. The system
 * frees the lock however the process ends.
 */
public final class SingleInstance implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(SingleInstance.class);

  /** How long the process that has the lock may take to start or to end. */
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private static final int RETRY_MILLIS = 100;
  private static final int MAX_BYTES = 100;
  private static final String OK = "HTTP/1.1 200";

  private final PageAddress address;
  private final @Nullable PrivatePage page;
  private final @Nullable FileChannel lock;

  private SingleInstance(
      PageAddress address, @Nullable PrivatePage page, @Nullable FileChannel lock) {
    this.address = address;
    this.page = page;
    this.lock = lock;
  }

  /**
   * Finds the process that serves the page, or else opens the page in this one.
   *
   * @param port the port that the user wants, if any
   */
  public static SingleInstance claim(Path file, @Nullable Integer port, OpenTabs tabs)
      throws IOException, InterruptedException {
    return claim(file, port, tabs, PATIENCE);
  }

  static SingleInstance claim(Path file, @Nullable Integer port, OpenTabs tabs, Duration patience)
      throws IOException, InterruptedException {
    FileChannel channel;
    try {
      channel = open(file);
    } catch (IOException e) {
      return alone(port, tabs, "it cannot keep its address: " + Failure.describe(e));
    }
    SingleInstance claimed = null;
    try {
      claimed = claim(channel, port, tabs, patience);
      return claimed;
    } finally {
      if (claimed == null || claimed.lock == null) {
        channel.close();
      }
    }
  }

  private static SingleInstance claim(
      FileChannel file, @Nullable Integer port, OpenTabs tabs, Duration patience)
      throws IOException, InterruptedException {
    long startNanos = SystemClock.nowNanos();
    while (!takesLock(file)) {
      PageAddress other = read(file).orElse(null);
      if (other != null && answers(other, patience)) {
        return new SingleInstance(other, null, null);
      }
      if (SystemClock.nowNanos() - startNanos > patience.toNanos()) {
        // It hangs, or it runs on another host that has the same home folder.
        return alone(port, tabs, "another process has its usual address, and does not answer");
      }
      Thread.sleep(RETRY_MILLIS);
    }
    PrivatePage page = reopen(read(file).orElse(null), port, tabs);
    try {
      file.truncate(0).write(ByteBuffer.wrap(page.address().line().getBytes(US_ASCII)), 0);
    } catch (IOException e) {
      warnAlone("it cannot keep its address: " + Failure.describe(e));
    }
    return new SingleInstance(page.address(), page, file);
  }

  public PageAddress address() {
    return address;
  }

  /** Returns the page, or nothing if another process serves it. */
  public Optional<PrivatePage> page() {
    return Optional.ofNullable(page);
  }

  @Override
  public void close() throws IOException {
    if (page != null) {
      page.close();
    }
    if (lock != null) {
      lock.close();
    }
  }

  private static FileChannel open(Path file) throws IOException {
    Files.createDirectories(file.toAbsolutePath().resolveSibling(".").normalize());
    if (!file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      // On Windows, a user's own folders are private.
      return FileChannel.open(file, CREATE, READ, WRITE);
    }
    return FileChannel.open(
        file,
        Set.of(CREATE, READ, WRITE),
        PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
  }

  /** The lock is far past the end, since on Windows it would keep others from reading. */
  private static boolean takesLock(FileChannel file) {
    try {
      return file.tryLock(Long.MAX_VALUE - 1, 1, /* shared= */ false) != null;
    } catch (OverlappingFileLockException e) {
      return false;
    } catch (IOException e) {
      return true; // Some network file systems have no locks.
    }
  }

  private static Optional<PageAddress> read(FileChannel file) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(MAX_BYTES);
    file.read(bytes, 0);
    return PageAddress.parse(US_ASCII.decode(bytes.flip()).toString());
  }

  /** Whoever has taken the old port has heard the old secret from the open tabs, so both change. */
  private static PrivatePage reopen(
      @Nullable PageAddress old, @Nullable Integer port, OpenTabs tabs) throws IOException {
    if (old != null && (port == null || port == old.port())) {
      try {
        return new PrivatePage(old, /* onlyOwnUser= */ true, tabs);
      } catch (IOException taken) {
        LOG.debug("the page cannot have its old address: {}", taken.getMessage());
      }
    }
    return new PrivatePage(PageAddress.draw(port), /* onlyOwnUser= */ true, tabs);
  }

  private static SingleInstance alone(@Nullable Integer port, OpenTabs tabs, String why)
      throws IOException {
    warnAlone(why);
    PrivatePage page = reopen(null, port, tabs);
    return new SingleInstance(page.address(), page, null);
  }

  private static void warnAlone(String why) {
    LOG.warn("a second start will not find this page, since {}", why);
  }

  /** Asking for the page also makes its process wait for the new tab. */
  private static boolean answers(PageAddress other, Duration patience) {
    try (Socket socket = new Socket()) {
      socket.connect(other.socket(), (int) patience.toMillis());
      socket.setSoTimeout((int) patience.toMillis());
      String request = "HEAD " + other.folder() + " HTTP/1.1\r\nHost: localhost\r\n\r\n";
      socket.getOutputStream().write(request.getBytes(US_ASCII));
      return new String(socket.getInputStream().readNBytes(OK.length()), US_ASCII).equals(OK);
    } catch (IOException notNow) {
      return false;
    }
  }
}
