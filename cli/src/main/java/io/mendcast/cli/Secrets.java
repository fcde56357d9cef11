package io.mendcast.cli;

/** Keeps what may be a secret out of text that is shown or logged. */
final class Secrets {
  private Secrets() {}

  /** Hides the password of a URL, and a key that was pasted where it does not belong. */
  static String hide(String text) {
    return text.replaceAll("(://[^:/\\s]*):\\S*@", "$1:***@")
        .replaceAll("(?i)([?&](?:pass\\w*|pwd|token|key)=)[^&\\s\"]+", "$1***")
        .replaceAll("\\p{XDigit}{64,}", "***");
  }
}
