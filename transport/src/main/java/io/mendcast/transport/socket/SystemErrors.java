package io.mendcast.transport.socket;

import java.util.Locale;
import java.util.Objects;

/** Puts the errors of the operating system in words. */
public final class SystemErrors {
  private SystemErrors() {}

  /**
   * Returns the system's own words, without the name of the call, which epoll puts first and
   * Windows last. The words are in the user's language, so they are only for showing.
   */
  public static String reason(Throwable cause) {
    String words =
        Objects.requireNonNullElse(cause.getMessage(), cause.toString())
            .replaceFirst("^.*\\w\\(\\.*\\) failed[^:]*: ", "")
            .replaceFirst(": (bind|[gs]etsockopt|no further information)$", "");
    return words.matches("(?s)\\p{Lu}\\p{Ll}.*")
        ? words.substring(0, 1).toLowerCase(Locale.ROOT) + words.substring(1)
        : words;
  }
}
