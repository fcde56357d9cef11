package io.mendcast.runtime.input;

import io.mendcast.runtime.GroupSockets;
import io.mendcast.runtime.udp.InputStats;
import io.mendcast.transport.driver.SenderDriver;
import java.io.Closeable;
import java.io.IOException;
import java.util.Optional;

/** An open input of a sender. */
public interface Input extends Closeable {
  /** Opens an input when its channel opens. */
  interface Opener {
    Input open(GroupSockets sockets) throws IOException, InterruptedException;

    /** Fails for what is wrong whatever the network does. It opens nothing. */
    default void check() {}
  }

  /** Returns what to call it in messages. */
  String name();

  /** Starts to feed the sender. The sender's input ends when this one ends or fails. */
  void feed(SenderDriver sender);

  /** Returns a count that grows while the input is alive. */
  long progress();

  /** Returns what became of its datagrams. Only the network's thread may ask. */
  default InputStats stats() {
    return InputStats.NONE;
  }

  /** Says why what comes in is of no use, while that is so. Only the network's thread may ask. */
  default Optional<String> problem() {
    return Optional.empty();
  }

  /** Returns how its encoder has fared, if it has one that runs. */
  default Optional<EncodingStats> encoding() {
    return Optional.empty();
  }

  /** Ends the stream of the sender that it feeds, as soon as it can. */
  default void finish(SenderDriver sender) {
    sender.endInput();
  }

  /** Throws what cut the input short, if anything did. */
  default void throwIfFailed() throws IOException {}

  @Override
  default void close() {}
}
