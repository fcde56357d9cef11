package io.mendcast.input.feed;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.ts.TsSink;
import java.io.ByteArrayOutputStream;

/** Gathers TS packets, so that those of one moment take one trip to the sender. */
final class Batch extends ByteArrayOutputStream implements TsSink {
  @Override
  public void accept(byte[] bytes, int offset) {
    write(bytes, offset, PACKET_BYTES);
  }

  void sendTo(Feed.Outlet outlet) throws InterruptedException {
    int length = count;
    reset();
    if (length > 0) {
      outlet.write(buf, 0, length);
    }
  }
}
