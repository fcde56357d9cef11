package io.mendcast.protocol.engine;

import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** An engine that puts a stream out. The driver drains it whenever it drains the datagrams. */
public interface ReceivingEngine extends Engine {
  /**
   * Takes a datagram of any content that came to the port which reports leave from. Those that came
   * to the group go to {@link #handleDatagram}.
   */
  void handleReply(byte[] datagram, InetSocketAddress from, long nowNanos);

  /**
   * Returns how long the wake-up of {@link #nextWakeNanos} can wait for a datagram that wakes the
   * thread anyway, as the latest time for it.
   */
  default long latestWakeNanos() {
    return nextWakeNanos();
  }

  /**
   * Hears that the thread is awake anyway, for datagrams. It does what is due, and may do early
   * what would soon take a wake-up of its own.
   */
  default void handleAwake(long nowNanos) {
    if (nextWakeNanos() <= nowNanos) {
      handleWake(nowNanos);
    }
  }

  /** Returns the next packet whose time has come, or the break before it, if any. */
  @Nullable PlayoutEvent pollOutput();
}
