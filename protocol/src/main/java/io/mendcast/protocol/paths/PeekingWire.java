package io.mendcast.protocol.paths;

import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import org.jspecify.annotations.Nullable;

/**
 * A wire that a router shares with its engine. A sealed datagram can be opened only once, so what
 * the router has read is kept for the engine.
 */
public final class PeekingWire implements Wire {
  private final Wire wire;
  private @Nullable Message message;
  private @Nullable Rejection rejection;

  public PeekingWire(Wire wire) {
    this.wire = wire;
  }

  /** Returns a datagram's message, or null. Until {@link #forget}, decoding gives the same. */
  @Nullable Message peek(byte[] datagram) {
    try {
      message = wire.decode(datagram);
    } catch (Rejection e) {
      rejection = e;
    }
    return message;
  }

  /** Has the engine read another message in place of the one that was peeked at. */
  void replace(Message other) {
    message = other;
  }

  void forget() {
    message = null;
    rejection = null;
  }

  @Override
  public Message decode(byte[] datagram) throws Rejection {
    if (rejection != null) {
      throw rejection;
    }
    return message != null ? message : wire.decode(datagram);
  }

  @Override
  public byte[] encode(Message outgoing) {
    return wire.encode(outgoing);
  }

  @Override
  public void recycle(byte[] datagram) {
    wire.recycle(datagram);
  }

  @Override
  public int parityOverheadBytes() {
    return wire.parityOverheadBytes();
  }
}
