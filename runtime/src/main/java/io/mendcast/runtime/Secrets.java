package io.mendcast.runtime;

/** Keeps what may be a secret out of text that is shown or logged. */
public final class Secrets {
  private Secrets() {}

  /** Hides the password of a URL, and a key that was pasted where it does not belong. */
  public static String hide(String text) {
    return text.replaceAll("(://[^:/\\s]*):\\S*@", "$1:***@")
        .replaceAll("(?i)([?&](?:pass\\w*|pwd|token|key)=)[^&\\s\"]+", "$1***")
        .replaceAll("\\p{XDigit}{64,}", "***");
  }
}
