package io.mendcast.input.capture.prepared;

import static com.google.common.base.Preconditions.checkArgument;

import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/**
 * One checked piece of the file.
 *
 * @param number how many pictures come before it
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
record Chunk(int type, int number, byte[] body) {
  static final int HEADER = 'H';
  static final int PICTURE = 'P';
  static final int END = 'E';

  /** More than the blocks of the largest picture. It bounds what a damaged length can ask for. */
  private static final int MAX_BODY_BYTES = 2 << 20;

  /** Reads the next one. It throws an {@link IllegalArgumentException} if that is damaged. */
  static Chunk read(DataInputStream in) throws IOException {
    int type = in.readUnsignedByte();
    int number = in.readInt();
    int length = in.readInt();
    checkArgument(length >= 0 && length <= MAX_BODY_BYTES, "a length is out of range");
    Chunk chunk = new Chunk(type, number, new byte[length]);
    in.readFully(chunk.body);
    ByteBuffer expected = chunk.bytes();
    checkArgument(
        in.readInt() == expected.getInt(expected.limit() - Integer.BYTES), "a checksum is wrong");
    return chunk;
  }

  /** Returns it as it is stored. */
  ByteBuffer bytes() {
    ByteBuffer out = ByteBuffer.allocate(1 + 3 * Integer.BYTES + body.length);
    out.put((byte) type).putInt(number).putInt(body.length).put(body);
    CRC32C checksum = new CRC32C();
    checksum.update(out.array(), 0, out.position());
    return out.putInt((int) checksum.getValue()).flip();
  }
}
