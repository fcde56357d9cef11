package io.mendcast.input.feed;

import io.mendcast.transport.driver.Inlet;
import java.io.IOException;

/** A stream that comes in real time, on a thread of its own. Any thread may ask for its state. */
public interface Feed extends InputState {
  /** Opens a feed. It may wait for the source. */
  interface Opener {
    Feed open() throws IOException, InterruptedException;
  }

  /** Takes a feed's stream, from one thread at a time. */
  interface Outlet {
    /** Takes the next bytes, cut anywhere, and is done with the array when it returns. */
    void write(byte[] bytes, int offset, int length) throws InterruptedException;

    /** The feed has ended, has failed, or was closed. */
    void end();

    /** Returns the outlet that leads to a sender. */
    static Outlet to(Inlet inlet) {
      return new Outlet() {
        @Override
        public void write(byte[] bytes, int offset, int length) throws InterruptedException {
          inlet.write(bytes, offset, length);
        }

        @Override
        public void end() {
          inlet.end();
        }
      };
    }
  }

  /** Starts the stream. It is called once. */
  void start(Outlet outlet);

  /** Tells whether its source still sends, while the stream waits for a part that was asked for. */
  default boolean isHoldingBack() {
    return false;
  }
}
