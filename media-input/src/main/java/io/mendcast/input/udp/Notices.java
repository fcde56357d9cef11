package io.mendcast.input.udp;

/** Takes what the user should know of an input. */
public interface Notices {
  /** Tells of a change that needs no action. */
  void info(String text);

  /** Tells of a fault, and what to do about it. */
  void warn(String text);
}
