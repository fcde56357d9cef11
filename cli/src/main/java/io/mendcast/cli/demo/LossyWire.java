package io.mendcast.cli.demo;

import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.selection.loss.LossModel;

/** A plain wire that loses some of what arrives, as if its engine sat behind a bad link. */
final class LossyWire implements Wire {
  private static final byte[] LOST = {};

  private final Wire wire = Wire.plain();
  private final LossModel.Channel link;

  LossyWire(double loss, long seed) {
    link = LossModel.independent(loss).channel(seed);
  }

  @Override
  public byte[] encode(Message message) {
    return wire.encode(message);
  }

  /** A lost datagram is rejected as an empty one is, so the engine learns nothing from it. */
  @Override
  public Message decode(byte[] datagram) throws Rejection {
    return wire.decode(link.drops() ? LOST : datagram);
  }

  @Override
  public int parityOverheadBytes() {
    return wire.parityOverheadBytes();
  }
}
