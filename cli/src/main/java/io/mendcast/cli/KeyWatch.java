package io.mendcast.cli;

import io.mendcast.protocol.Key;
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
final class KeyWatch implements Supplier<List<Key>> {
  private static final Logger LOG = LoggerFactory.getLogger(KeyWatch.class);
  private static final Duration PERIOD = Duration.ofSeconds(1);

  private final Path file;
  private volatile List<Key> keys;
  private int failures;

  KeyWatch(Path file) {
    this.file = file;
    keys = KeyFile.read(file).keys();
  }

  /** Follows the file for as long as the process runs, away from the network's thread. */
  void start() {
    if (isPublic()) {
      LOG.warn("every user of this host can read the key; run: chmod 600 {}", file);
    }
    // A pipe, as from a secret store, can be read only once.
    if (Files.isRegularFile(file)) {
      Thread thread = new Thread(this::follow, "key-file");
      thread.setDaemon(true);
      thread.start();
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

  private void follow() {
    while (true) {
      LockSupport.parkNanos(PERIOD.toNanos());
      reload();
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
