package io.mendcast.runtime.input;

import io.mendcast.runtime.GroupSockets;
import io.mendcast.transport.driver.SenderDriver;
import java.io.Closeable;
import java.io.IOException;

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

  /** Throws what cut the input short, if anything did. */
  default void throwIfFailed() throws IOException {}

  @Override
  default void close() {}
}
