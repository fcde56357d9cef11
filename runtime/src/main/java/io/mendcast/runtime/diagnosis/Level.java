package io.mendcast.runtime.diagnosis;

/** How much attention something needs, least first. */
public enum Level {
  GOOD,
  WAITING,
  WARNING,
  FAILED;

  /** Tells whether someone should act. */
  public boolean isProblem() {
    return compareTo(WARNING) >= 0;
  }
}
