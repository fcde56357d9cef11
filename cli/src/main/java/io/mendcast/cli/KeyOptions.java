package io.mendcast.cli;

import com.google.common.io.Closer;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.transport.Network;
import java.nio.file.Path;
import java.security.SecureRandom;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Option;

/** {@code --key-file}, and the wire that follows from it. */
final class KeyOptions {
  @Option(
      names = "--key-file",
      paramLabel = "FILE",
      description = "Encrypt and authenticate with this file from keygen. Every host needs it.")
  private @Nullable Path file;

  private @Nullable KeyWatch keys;

  /** Fails if the key file is unusable. Call it before anything is opened or replaced. */
  void check() {
    if (file != null && keys == null) {
      keys = new KeyWatch(file);
      keys.warnIfPublic();
    }
  }

  /** Returns a new wire, for an engine that starts now and runs until the closer closes. */
  Wire wire(Closer closer) {
    check();
    if (keys != null) {
      keys.follow(closer);
      WarmUp.startSealing();
    }
    Wire wire =
        keys == null
            ? Wire.plain()
            : Wire.sealed(keys, new SecureRandom()::nextLong, System::currentTimeMillis);
    return new ExplainingWire(
        wire, Network::nowNanos, LoggerFactory.getLogger(ExplainingWire.class)::warn);
  }
}
