package io.mendcast.simulator;

import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.zip.CRC32C;

/** A plain wire that overlooks the beacon's flag for a steered session, as 0.1.0 does. */
final class UnsteeredWire implements Wire {
  private static final Set<Integer> TYPES_WITH_BEACON = Set.of(1, 2, 3, 5);
  private static final int TYPE_AT = 6;
  private static final int STEERED = 32;

  private final Wire wire = Wire.plain();

  @Override
  public byte[] encode(Message message) {
    return wire.encode(message);
  }

  @Override
  public Message decode(byte[] datagram) throws Rejection {
    byte[] seen = datagram.clone();
    if (TYPES_WITH_BEACON.contains((int) seen[TYPE_AT])) {
      seen[TYPE_AT + 1] = (byte) (seen[TYPE_AT + 1] & ~STEERED);
      CRC32C checksum = new CRC32C();
      checksum.update(seen, 0, seen.length - Integer.BYTES);
      ByteBuffer.wrap(seen).putInt(seen.length - Integer.BYTES, (int) checksum.getValue());
    }
    return wire.decode(seen);
  }

  @Override
  public int parityOverheadBytes() {
    return wire.parityOverheadBytes();
  }
}
