package io.mendcast.input.remote;

import io.mendcast.text.Failure;
import java.io.IOException;

/** A server has answered 401 to the password, or wants one that the URL does not have. */
public final class PasswordRefused extends IOException {
  private static final long serialVersionUID = 1;

  PasswordRefused() {
    super("the server answers 401 Unauthorized; check the user and the password");
  }

  /** For a server that a redirect or a playlist has led to. */
  PasswordRefused(SourceUrl elsewhere) {
    super(
        "it leads to %s, which answers 401 Unauthorized; a password goes only to the scheme, host and port that it was given for"
            .formatted(elsewhere));
  }

  /** Tells whether a channel has ended of this, and its user wants no further try. */
  public static boolean forbidsRestart(Throwable thrown) {
    return thrown instanceof Failure failure
        && failure.isUsage()
        && failure.getCause() instanceof PasswordRefused;
  }
}
