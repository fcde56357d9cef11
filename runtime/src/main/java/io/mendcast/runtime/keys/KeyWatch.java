package io.mendcast.runtime.keys;

import com.google.common.io.Closer;
import io.mendcast.protocol.wire.Key;
import io.mendcast.runtime.Failure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The keys that a file holds now. It is read again and again, so a rotation needs no restart. */
public final class KeyWatch implements Supplier<List<Key>> {
  private static final Logger LOG = LoggerFactory.getLogger(KeyWatch.class);
  private static final Duration PERIOD = Duration.ofSeconds(1);

  private final Path file;
  private volatile List<Key> keys;
  private int failures;
  private boolean followed;
  private volatile boolean closed;

  public KeyWatch(Path file) {
    this.file = file;
    keys = KeyFile.read(file).keys();
  }

  public void warnIfPublic() {
    if (isPublic()) {
      LOG.warn("every user of this host can read the key; run: chmod 600 {}", file);
    }
  }

  /** Follows the file, away from the network's thread, until the closer closes. */
  void follow(Closer closer) {
    // A pipe, as from a secret store, can be read only once.
    if (!followed && Files.isRegularFile(file)) {
      followed = true;
      Thread thread = new Thread(this::keepReloading, "key-file");
      thread.setDaemon(true);
      thread.start();
      closer.register(() -> closed = true);
    }
  }

  @Override
  public List<Key> get() {
    return keys;
  }

  void reload() {
    try {
      List<Key> read = KeyFile.read(file).keys();
      failures = 0;
      if (!read.equals(keys)) {
        keys = read;
        LOG.info("{} has changed; using its {}", file, read.size() == 1 ? "one key" : "two keys");
      }
    } catch (Failure unusable) {
      // The first failure may be a copy in progress.
      if (++failures == 2) {
        LOG.warn("keeping the keys in use, since {}", unusable.getMessage());
      }
    }
  }

  private void keepReloading() {
    while (!closed) {
      reload();
      LockSupport.parkNanos(PERIOD.toNanos());
    }
  }

  private boolean isPublic() {
    try {
      return Files.getPosixFilePermissions(file).contains(PosixFilePermission.OTHERS_READ);
    } catch (IOException | UnsupportedOperationException cannotTell) {
      return false;
    }
  }
}
