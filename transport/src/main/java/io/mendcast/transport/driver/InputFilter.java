package io.mendcast.transport.driver;

import io.mendcast.protocol.engine.Engine;
import java.net.InetSocketAddress;

/** Makes a stream of the datagrams of a sender's input. It runs on the network's thread. */
public interface InputFilter {
  /** Takes the next bytes of the stream. A filter is given the same one in every call. */
  interface Sink {
    void accept(byte[] bytes, int offset, int length);
  }

  /** Passes a datagram's part of the stream on, now or later. The array is used again. */
  void handleDatagram(byte[] datagram, InetSocketAddress from, long nowNanos, Sink stream);

  /** Returns when to call {@link #handleWake}, or {@link Engine#NEVER}. */
  default long nextWakeNanos() {
    return Engine.NEVER;
  }

  /** Passes on what has waited long enough. It may be called early. */
  default void handleWake(long nowNanos, Sink stream) {}

  /** Passes on all that still waits, since the input ends. */
  default void handleEnd(long nowNanos, Sink stream) {}
}
