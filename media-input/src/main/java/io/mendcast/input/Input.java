package io.mendcast.input;

import io.mendcast.input.udp.InputStats;
import io.mendcast.transport.driver.Inlet;
import io.mendcast.transport.endpoint.GroupSockets;
import java.io.Closeable;
import java.io.IOException;
import java.util.Optional;

/** An open input of a sender. */
public interface Input extends Closeable {
  /** Opens an input when its channel opens. */
  interface Opener {
    Input open(GroupSockets sockets) throws IOException, InterruptedException;

    /** Fails for what is wrong whatever the network does. It opens nothing. */
    default void check() throws IOException {}
  }

  /** Returns what to call it in messages. */
  String name();

  /** Starts to feed the inlet, which ends when this one ends or fails. */
  void feed(Inlet inlet);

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

  /** Ends the stream of the sender that it feeds, as soon as it can. */
  default void finish(Inlet inlet) {
    inlet.end();
  }

  /** Throws what cut the input short, if anything did. */
  default void throwIfFailed() throws IOException {}

  @Override
  default void close() {}
}
