package io.mendcast.transport;

import io.mendcast.protocol.Packet;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A file or a pipe behind a bounded queue, so that a stalled reader never stalls repair. */
final class StreamOutput implements Output {
  private static final Logger LOG = LoggerFactory.getLogger(StreamOutput.class);

  /** Six seconds at 20 Mbit/s: longer than a player takes to start, or a disk to wake. */
  static final int QUEUE_BYTES = 16 << 20;

  /** At the end, a reader that takes nothing for this long is given up on. */
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private static final byte[] END = new byte[0];

  private final String name;
  private final Thread writer;
  private final BlockingQueue<byte[]> queue = new LinkedBlockingQueue<>();
  private final AtomicLong queuedBytes = new AtomicLong();
  private final RareWarning overflow = new RareWarning(LOG);
  private long droppedPackets;
  private volatile @Nullable IOException failure;

  private StreamOutput(OutputStream stream, String name) {
    this.name = name;
    this.writer = new Thread(() -> copyTo(stream), "output");
  }

  static StreamOutput start(OutputStream stream, String name) {
    StreamOutput output = new StreamOutput(stream, name);
    output.writer.setDaemon(true);
    output.writer.start();
    return output;
  }

  @Override
  public void write(Packet packet) throws IOException {
    throwIfFailed();
    byte[] payload = packet.payload();
    if (queuedBytes.get() + payload.length > QUEUE_BYTES) {
      droppedPackets++;
      overflow.log("dropping packets: {} takes the stream too slowly; check its reader", name);
      return;
    }
    queuedBytes.addAndGet(payload.length);
    queue.add(payload);
  }

  @Override
  public void close() throws IOException {
    queue.add(END);
    if (droppedPackets > 0) {
      LOG.warn("{} packets were dropped because {} was too slow", droppedPackets, name);
    }
    try {
      long before;
      do {
        before = queuedBytes.get();
        writer.join(PATIENCE.toMillis());
      } while (writer.isAlive() && queuedBytes.get() < before);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while writing to " + name);
    }
    throwIfFailed();
    if (writer.isAlive()) {
      throw new IOException(name + " did not take the end of the stream; check its reader");
    }
  }

  @SuppressWarnings("ReferenceEquality") // END is told by its identity.
  private void copyTo(OutputStream stream) {
    try (OutputStream out = new BufferedOutputStream(stream)) {
      for (byte[] payload = queue.take(); payload != END; payload = queue.take()) {
        out.write(payload);
        queuedBytes.addAndGet(-payload.length);
        if (queue.isEmpty()) {
          out.flush();
        }
      }
    } catch (IOException e) {
      failure = e;
    } catch (InterruptedException e) {
      failure = new InterruptedIOException();
    }
  }

  private void throwIfFailed() throws IOException {
    IOException cause = failure;
    if (cause != null) {
      String reason = UdpSocket.reason(cause);
      String next = reason.contains("pipe") ? "its reader has gone" : "check the disk";
      throw new IOException("cannot write to %s: %s; %s".formatted(name, reason, next), cause);
    }
  }
}
