package io.mendcast.protocol.wire;

import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.wire.Rejection.Reason;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/** The envelope without a key: magic, version, session, the message, and a CRC-32C. */
final class PlainWire implements Wire {
  static final byte MAGIC = 'M';
  static final byte VERSION = 1;
  private static final int HEAD_BYTES = 6;
  private static final int CRC_BYTES = 4;

  private final SpareArrays spares = new SpareArrays();
  private final ByteBuffer scratch = ByteBuffer.allocate(MessageWriter.MAX_BYTES);

  @Override
  public byte[] encode(Message message) {
    scratch.clear().put(MAGIC).put(VERSION).putInt(message.session());
    MessageWriter.write(message, scratch);
    scratch.putInt(crc(scratch.array(), scratch.position()));
    byte[] datagram = spares.take(scratch.position());
    scratch.get(0, datagram);
    return datagram;
  }

  @Override
  public void recycle(byte[] datagram) {
    spares.add(datagram);
  }

  @Override
  public Message decode(byte[] datagram) throws Rejection {
    int end = datagram.length - CRC_BYTES;
    if (end <= HEAD_BYTES || datagram[0] != MAGIC) {
      throw new Rejection(Reason.STRAY);
    }
    if (datagram[1] != VERSION) {
      throw new Rejection(datagram[1] == SealedWire.VERSION ? Reason.SEALED : Reason.OTHER_VERSION);
    }
    ByteBuffer in = ByteBuffer.wrap(datagram);
    if (in.getInt(end) != crc(datagram, end)) {
      throw new Rejection(Reason.DAMAGED);
    }
    return MessageReader.read(in.getInt(2), in.position(HEAD_BYTES).limit(end));
  }

  @Override
  public int parityOverheadBytes() {
    return HEAD_BYTES + MessageWriter.PARITY_OVERHEAD_BYTES + CRC_BYTES;
  }

  private static int crc(byte[] bytes, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }
}
