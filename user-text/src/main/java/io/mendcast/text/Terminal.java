package io.mendcast.text;

/** What this process was started from: its arguments and its standard streams. */
public interface Terminal {
  /** Sets the standard streams up. A program calls it once, before it writes anything. */
  default void prepare() {}

  /** Returns the program's arguments with the characters put back that Java could not read. */
  String[] restore(String[] arguments);

  /** Tells whether standard error is a terminal on which a line can be drawn over. */
  boolean isInteractive();

  /** Tells whether standard output is a pipe, where a failed write means that the reader left. */
  boolean outputIsPipe();

  /** Shows why a program ends, if standard error leads nowhere that the user would see. */
  default void alert(String message) {}
}
