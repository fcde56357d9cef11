package io.mendcast.input.feed;

import io.mendcast.input.udp.InputStats;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** What an open input tells of itself. */
public interface InputState extends Closeable {
  /** Returns what to call it in messages. */
  String name();

  /** Returns a count that grows while the input is alive. */
  long progress();

  /** Returns what became of its datagrams. */
  default InputStats stats() {
    return InputStats.NONE;
  }

  /** Says why what comes in is of no use, while that is so. */
  default Optional<String> problem() {
    return Optional.empty();
  }

  /** Returns what else the status should say of it now. */
  default List<InputNote> notes() {
    return List.of();
  }

  /** Throws what cut the input short, if anything did. */
  default void throwIfFailed() throws IOException {}

  @Override
  default void close() {}
}
