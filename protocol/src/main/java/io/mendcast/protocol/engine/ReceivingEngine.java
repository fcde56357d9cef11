package io.mendcast.protocol.engine;

import org.jspecify.annotations.Nullable;

/** An engine that puts a stream out. The driver drains it whenever it drains the datagrams. */
public interface ReceivingEngine extends Engine {
  /** Returns the next packet whose time has come, or the break before it, if any. */
  @Nullable PlayoutEvent pollOutput();
}
