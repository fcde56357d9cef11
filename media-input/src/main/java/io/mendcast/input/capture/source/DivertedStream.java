package io.mendcast.input.capture.source;

import io.mendcast.transport.driver.Inlet;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;

/**
 * What an input gives the sender, on its way to the decoder instead. The network's thread writes,
 * and never waits: if the reader falls behind, all that it has not read is dropped.
 */
public final class DivertedStream extends InputStream implements Inlet.Target {
  /** Outlasts the start of a decoder, and the second by which sound may lag in the stream. */
  private static final long MAX_WAIT_NANOS = 3_000_000_000L;

  private static final int MAX_BYTES = 16 << 20;

  /** A read throws this once after bytes have been dropped. Later reads go on. */
  static final class Overrun extends IOException {
    private static final long serialVersionUID = 1;
  }

  private record Chunk(ByteBuffer bytes, long cameNanos) {}

  private final Queue<Chunk> chunks = new ArrayDeque<>();
  private int queuedBytes;
  private boolean overrun;
  private boolean ended;

  @Override
  public synchronized void accept(byte[] bytes, int offset, int length) {
    long nowNanos = SystemClock.nowNanos();
    Chunk oldest = chunks.peek();
    if (oldest != null
        && (nowNanos - oldest.cameNanos() > MAX_WAIT_NANOS || queuedBytes > MAX_BYTES)) {
      chunks.clear();
      queuedBytes = 0;
      overrun = true;
    }
    if (!ended && length > 0) {
      ByteBuffer copy = ByteBuffer.wrap(Arrays.copyOfRange(bytes, offset, offset + length));
      chunks.add(new Chunk(copy, nowNanos));
      queuedBytes += length;
      notifyAll();
    }
  }

  @Override
  public synchronized void end() {
    ended = true;
    notifyAll();
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public synchronized int read(byte[] bytes, int offset, int length) throws IOException {
    try {
      while (chunks.isEmpty() && !ended) {
        wait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
    if (overrun) {
      overrun = false;
      throw new Overrun();
    }
    int count = 0;
    while (count < length && !chunks.isEmpty()) {
      ByteBuffer next = chunks.element().bytes();
      int part = Math.min(length - count, next.remaining());
      next.get(bytes, offset + count, part);
      count += part;
      if (!next.hasRemaining()) {
        chunks.remove();
      }
    }
    queuedBytes -= count;
    return count == 0 && length > 0 ? -1 : count;
  }

  @Override
  public void close() {
    end();
  }
}
