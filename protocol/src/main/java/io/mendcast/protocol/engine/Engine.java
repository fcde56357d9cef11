package io.mendcast.protocol.engine;

import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * A protocol role as a single-threaded state machine, with no sockets and no clock.
 *
 * <p>After each {@code handle} call, or batch of them, the driver drains {@link #pollDatagram} and
 * reads {@link #nextWakeNanos} anew. Times are monotonic and not negative.
 */
public interface Engine {
  /** The wake-up time of an engine that has nothing to do until it is given something. */
  long NEVER = Long.MAX_VALUE;

  /** Takes a datagram of any content. The engine neither keeps the array nor changes it. */
  void handleDatagram(byte[] datagram, InetSocketAddress from, long nowNanos);

  /** Does what is due. An early call is harmless. */
  void handleWake(long nowNanos);

  /** Returns the next datagram to send, if any. */
  @Nullable Datagram pollDatagram();

  /** Takes back the bytes of a datagram that has left, if the driver cares to return them. */
  default void recycle(byte[] datagram) {}

  /**
   * Returns when to call {@link #handleWake}. A time that has passed means that the engine works in
   * slices: the driver should let waiting input in, then call again at once.
   */
  long nextWakeNanos();

  /**
   * Hears that the run is about to end, and says goodbye. A receiver's clock may then be put ahead
   * to play what it holds. Nobody can answer in such a time, so it sends and expects no more
   * feedback. A second call does nothing.
   */
  default void handleStop() {}

  /** Returns whether the stream has ended and nothing of it is left to repair or to play. */
  boolean isFinished();
}
