package io.mendcast.runtime.diagnosis;

/**
 * One thing that is so of a channel just now.
 *
 * @param text whole sentences: what is so, and what would help
 * @param subject what it is about, which stays the same while the figures in the text change
 */
public record Finding(Cause cause, String text, String subject) {
  public Level level() {
    return cause.level();
  }

  Finding about(String subject) {
    return new Finding(cause, text, subject);
  }
}
