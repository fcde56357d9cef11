package io.mendcast.protocol.engine;

import io.mendcast.protocol.message.Packet;
import org.jspecify.annotations.Nullable;

/** An engine that puts a stream out. The driver drains it whenever it drains the datagrams. */
public interface ReceivingEngine extends Engine {
  /** Returns the next packet whose time has come, if any. */
  @Nullable Packet pollOutput();
}
