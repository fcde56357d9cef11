package io.mendcast.simulator;

import io.mendcast.protocol.Message;
import io.mendcast.protocol.Rejection;
import io.mendcast.protocol.Wire;
import org.jspecify.annotations.Nullable;

/** One wire for all receivers of a run, which decodes a multicast datagram once for them all. */
final class SharedWire implements Wire {
  private final Wire wire = Wire.plain();
  private byte[] lastDatagram = {};
  private @Nullable Message lastMessage;

  @Override
  public byte[] encode(Message message) {
    return wire.encode(message);
  }

  @Override
  public Message decode(byte[] datagram) throws Rejection {
    if (datagram != lastDatagram || lastMessage == null) {
      lastMessage = wire.decode(datagram);
      lastDatagram = datagram;
    }
    return lastMessage;
  }

  @Override
  public int parityOverheadBytes() {
    return wire.parityOverheadBytes();
  }
}
