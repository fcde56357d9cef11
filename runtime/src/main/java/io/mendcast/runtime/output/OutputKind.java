package io.mendcast.runtime.output;

/** What a receiver's output is for, as far as that bears on concealment. */
public enum OutputKind {
  /** The page that Mendcast itself opens in a browser. Nothing is recorded from it. */
  PLAYER,
  /** A {@code web://} output. */
  WEB,
  /** The transport stream for a file or another program, which may want just what was sent. */
  STREAM
}
