package io.mendcast.protocol.wire;

import io.mendcast.protocol.wire.Rejection.Reason;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/**
 * Names the group in a sealed message, by a flag and four bytes after the last field. Version 0.1.0
 * skips both. A checksum is enough, since the seal already keeps it from being changed.
 */
record GroupTag(int value) {
  static final int BYTES = Integer.BYTES;

  /** A beacon's flags follow the message's type. */
  private static final int FLAGS_AT = 1;

  /** A host has other addresses behind NAT or a tunnel, so for unicast only the port counts. */
  static GroupTag of(InetSocketAddress group) {
    CRC32C checksum = new CRC32C();
    if (group.getAddress().isMulticastAddress()) {
      checksum.update(group.getAddress().getAddress());
    }
    checksum.update(group.getPort() >> Byte.SIZE);
    checksum.update(group.getPort());
    return new GroupTag((int) checksum.getValue());
  }

  /** Adds itself to a message to the group that has just been written. */
  void append(ByteBuffer message) {
    message.put(FLAGS_AT, (byte) (message.get(FLAGS_AT) | Layout.BOUND)).putInt(value);
  }

  /** Throws if a message that has just been read names another group. Those of 0.1.0 name none. */
  void check(ByteBuffer message) throws Rejection {
    if ((message.get(FLAGS_AT) & Layout.BOUND) != 0
        && (message.remaining() < BYTES || message.getInt() != value)) {
      throw new Rejection(Reason.OTHER_GROUP);
    }
  }
}
