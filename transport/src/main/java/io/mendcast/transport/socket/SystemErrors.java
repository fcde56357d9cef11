package io.mendcast.transport.socket;

import java.util.Locale;
import java.util.Objects;

/** Puts the errors of the operating system in words. */
public final class SystemErrors {
  private SystemErrors() {}

  /**
   * Returns the system's own words, without the name of the call, which epoll puts first and
   * Windows last.
   */
  public static String reason(Throwable cause) {
    String message = Objects.requireNonNullElse(cause.getMessage(), cause.toString());
    return message
        .replaceFirst("^.*failed.*?: ", "")
        .replaceFirst(": (bind|[gs]etsockopt|no further information)$", "")
        .toLowerCase(Locale.ROOT);
  }
}
