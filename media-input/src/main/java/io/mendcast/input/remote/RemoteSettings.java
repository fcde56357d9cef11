package io.mendcast.input.remote;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * What the user has stated of a camera or a server.
 *
 * @param verify the file of certificates to verify it against, {@link #SYSTEM}, or null for none
 * @param stopIfRefused whether a refused password counts as a wrong setting
 */
public record RemoteSettings(@Nullable Path verify, boolean stopIfRefused) {
  /** Stands for the system's certificate authorities. */
  public static final Path SYSTEM = Path.of("system");

  public static final RemoteSettings NONE = new RemoteSettings(null, false);

  /** Fails if the certificates cannot be read. */
  public void check() {
    Trust.of(verify);
  }
}
