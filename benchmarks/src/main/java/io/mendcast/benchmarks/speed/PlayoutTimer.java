package io.mendcast.benchmarks.speed;

import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Times a receiver's UDP output from outside. A packet is due at the time that the sender wrote on
 * it, plus the latency; the quickest datagram on the link ties the sender's clock to ours.
 */
final class PlayoutTimer implements AutoCloseable {
  private final DatagramChannel socket = LossyLink.open();
  private final Wire wire = Wire.plain();
  private final LongStream.Builder sentNanos = LongStream.builder();
  private final LongStream.Builder playedNanos = LongStream.builder();
  private long offsetNanos = Long.MAX_VALUE;
  private int lastMicros;
  private long clockNanos;

  PlayoutTimer() throws IOException {
    socket.bind(new InetSocketAddress(LossyLink.LOOPBACK, 0));
    LossyLink.listen(socket, datagram -> played(System.nanoTime()));
  }

  String address() {
    return "127.0.0.1:" + socket.socket().getLocalPort();
  }

  synchronized void sent(ByteBuffer datagram) {
    long nowNanos = System.nanoTime();
    byte[] bytes = new byte[datagram.remaining()];
    datagram.get(bytes);
    try {
      if (wire.decode(bytes) instanceof Downstream.Source source) {
        int stepMicros = source.packet().sentMicros() - lastMicros;
        lastMicros += stepMicros;
        clockNanos += stepMicros * 1000L;
        sentNanos.add(clockNanos);
        offsetNanos = Math.min(offsetNanos, nowNanos - clockNanos);
      }
    } catch (Rejection e) {
      throw new IllegalStateException("the sender's datagram cannot be read", e);
    }
  }

  /** Returns how far each packet was from its time, early or late, in rising order. */
  synchronized double[] errorsMillis() throws IOException {
    long[] sent = sentNanos.build().toArray();
    long[] played = playedNanos.build().toArray();
    if (sent.length != played.length) {
      throw new IOException(
          "%d packets were sent and %d played, so they cannot be paired; try an idle machine"
              .formatted(sent.length, played.length));
    }
    double[] errors =
        IntStream.range(0, sent.length)
            .mapToDouble(i -> (played[i] - sent[i] - offsetNanos) / 1e6)
            .map(millis -> Math.abs(millis - Broadcast.LATENCY_MILLIS))
            .toArray();
    Arrays.sort(errors);
    return errors;
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  private synchronized void played(long nowNanos) {
    playedNanos.add(nowNanos);
  }
}
