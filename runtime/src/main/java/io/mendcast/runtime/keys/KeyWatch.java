package io.mendcast.runtime.keys;

import com.google.common.io.Closer;
import io.mendcast.protocol.wire.Key;
import io.mendcast.text.Failure;
import io.mendcast.text.Platform;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The keys that a file holds now. It is read again and again, so a rotation needs no restart. */
public final class KeyWatch implements Supplier<List<Key>> {
  private static final Logger LOG = LoggerFactory.getLogger(KeyWatch.class);
  private static final Duration PERIOD = Duration.ofSeconds(1);

  private final Path file;
  private volatile List<Key> keys;
  private final AtomicInteger failures = new AtomicInteger();
  private int followers;

  /** Ends the thread that follows the file now. */
  private CountDownLatch unfollowed = new CountDownLatch(0);

  public KeyWatch(Path file) {
    this.file = file;
    keys = KeyFile.read(file).keys();
  }

  public void warnIfPublic() {
    Platform.current()
        .howToMakePrivate(file)
        .ifPresent(
            command -> LOG.warn("every user of this host can read the key; run: {}", command));
  }

  /** Follows the file, away from the network's thread, until every closer given here has closed. */
  synchronized void follow(Closer closer) {
    // A pipe, as from a secret store, can be read only once.
    if (!Files.isRegularFile(file)) {
      return;
    }
    if (followers++ == 0) {
      CountDownLatch end = new CountDownLatch(1);
      unfollowed = end;
      Thread thread = new Thread(() -> reloadUntil(end), "key-file");
      thread.setDaemon(true);
      thread.start();
    }
    closer.register(this::unfollow);
  }

  @Override
  public List<Key> get() {
    return keys;
  }

  void reload() {
    try {
      List<Key> read = KeyFile.read(file).keys();
      failures.set(0);
      if (!read.equals(keys)) {
        keys = read;
        LOG.info("{} has changed; using its {}", file, read.size() == 1 ? "one key" : "two keys");
      }
    } catch (Failure unusable) {
      // The first failure may be a copy in progress.
      if (failures.incrementAndGet() == 2) {
        LOG.warn("keeping the keys in use, since {}", unusable.getMessage());
      }
    }
  }

  private synchronized void unfollow() {
    if (--followers == 0) {
      unfollowed.countDown();
    }
  }

  private void reloadUntil(CountDownLatch end) {
    try {
      do {
        reload();
      } while (!end.await(PERIOD.toNanos(), TimeUnit.NANOSECONDS));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
