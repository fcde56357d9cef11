package io.mendcast.transport.http;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The body of a response, handed to the socket as fast as the client takes it. Netty copies all
 * that it is given, so what waits stays here, in arrays that all clients share.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A write that fails closes its client.
final class Outbox {
  /** More makes for fewer system calls, and takes more memory for each client. */
  private static final int MAX_COPIED_BYTES = 128 << 10;

  private final Channel client;
  private final Deque<byte[]> waiting = new ArrayDeque<>();

  /** How much of the first array that waits has been handed over. */
  private int offset;

  private long unsentBytes;
  private int copiedBytes;
  private boolean ending;

  Outbox(Channel client) {
    this.client = client;
  }

  /** Adds bytes, which nobody may change afterwards. They leave at the next {@link #flush}. */
  void add(byte[] bytes) {
    waiting.add(bytes);
    unsentBytes += bytes.length;
  }

  /** Returns how many bytes the system has not taken yet. */
  long unsentBytes() {
    return unsentBytes;
  }

  /** Sends what waits, and then closes the connection. */
  void end() {
    ending = true;
    flush();
  }

  void flush() {
    while (!waiting.isEmpty() && copiedBytes < MAX_COPIED_BYTES) {
      handOver();
    }
    if (ending && waiting.isEmpty()) {
      ending = false;
      client.write(LastHttpContent.EMPTY_LAST_CONTENT).addListener(ChannelFutureListener.CLOSE);
    }
    client.flush();
  }

  private void handOver() {
    byte[] bytes = waiting.getFirst();
    int from = offset;
    int count = Math.min(bytes.length - from, MAX_COPIED_BYTES);
    offset += count;
    if (offset == bytes.length) {
      waiting.removeFirst();
      offset = 0;
    }
    copiedBytes += count;
    client
        .write(new DefaultHttpContent(Unpooled.wrappedBuffer(bytes, from, count)))
        .addListener(written -> onWritten(count, written.isSuccess()));
  }

  private void onWritten(int count, boolean succeeded) {
    copiedBytes -= count;
    unsentBytes -= count;
    if (!succeeded) {
      waiting.clear();
      offset = 0;
    } else if (copiedBytes == 0 && !waiting.isEmpty()) {
      client.eventLoop().execute(this::flush);
    }
  }
}
