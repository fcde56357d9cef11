package io.mendcast.cli.options;

import io.mendcast.runtime.keys.KeyWatch;
import io.mendcast.runtime.keys.WireFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --key-file}, and the wire that follows from it. */
public final class KeyOptions {
  /** A pipe can be read only once, however many channels name it and however often they start. */
  private static final Map<Path, KeyWatch> PIPES = new ConcurrentHashMap<>();

  @Option(
      names = "--key-file",
      paramLabel = "FILE",
      description = "Encrypt and authenticate with this file from keygen. Every host needs it.")
  private @Nullable Path file;

  private @Nullable KeyWatch keys;

  /** Fails if the key file is unusable. Call it before anything is opened or replaced. */
  void check() {
    if (file != null && keys == null) {
      keys =
          Files.isRegularFile(file)
              ? new KeyWatch(file)
              : PIPES.computeIfAbsent(file, KeyWatch::new);
      keys.warnIfPublic();
    }
  }

  public boolean isGiven() {
    return file != null;
  }

  /** Returns what makes the wires, and fails if the key file is unusable. */
  public WireFactory wires() {
    check();
    return keys == null ? WireFactory.PLAIN : WireFactory.following(keys);
  }
}
