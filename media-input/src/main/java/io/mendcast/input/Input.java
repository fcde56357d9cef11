package io.mendcast.input;

import io.mendcast.input.feed.InputState;
import io.mendcast.transport.driver.Inlet;
import io.mendcast.transport.endpoint.GroupSockets;
import java.io.IOException;

/** An open input of a sender. Only the network's thread may ask for its totals and problems. */
public interface Input extends InputState {
  /** Opens an input when its channel opens. */
  interface Opener {
    Input open(GroupSockets sockets) throws IOException, InterruptedException;

    /** Fails for what is wrong whatever the network does. It opens nothing. */
    default void check() throws IOException {}
  }

  /** Starts to feed the inlet, which ends when this one ends or fails. */
  void feed(Inlet inlet);

  /** Ends the stream of the sender that it feeds, as soon as it can. */
  default void finish(Inlet inlet) {
    inlet.end();
  }
}
