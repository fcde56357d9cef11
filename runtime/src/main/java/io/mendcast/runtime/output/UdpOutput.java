package io.mendcast.runtime.output;

import io.mendcast.codec.CleanStart;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.transport.socket.UdpSocket;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Sends the stream on as UDP, with or without an RTP header. Nothing tells how fast its reader is,
 * so it leaves out the backlog of a quick start, and begins at the first key frame that is on time.
 */
final class UdpOutput implements Output {
  /** Version 2, and payload type 33, which is MPEG-TS (RFC 3551). */
  private static final int RTP_START = 0x8000 | 33;

  private static final int RTP_HEADER_BYTES = 12;

  private final UdpSocket socket;
  private final InetSocketAddress to;
  private final boolean rtp;
  private final int maxPayloadBytes;
  private final byte[] headerBytes;
  private final ByteBuffer header;
  private final int source = ThreadLocalRandom.current().nextInt();
  private int sequence = ThreadLocalRandom.current().nextInt();
  private boolean inBacklog;

  /** Null unless it has left out a backlog. */
  private @Nullable CleanStart afterBacklog;

  UdpOutput(UdpSocket socket, Endpoint.Udp endpoint) {
    this.socket = socket;
    to = endpoint.address();
    rtp = endpoint.rtp();
    maxPayloadBytes = endpoint.options().maxPackets() * TsFramer.PACKET_BYTES;
    headerBytes = new byte[rtp ? RTP_HEADER_BYTES : 0];
    header = ByteBuffer.wrap(headerBytes);
  }

  @Override
  public void observe(PlayoutEvent event) {
    if (event instanceof PlayoutEvent.Backlog backlog) {
      inBacklog = backlog.begins();
      afterBacklog = new CleanStart();
    } else if (event instanceof PlayoutEvent.SessionStart) {
      afterBacklog = null;
    }
  }

  @Override
  public void write(byte[] payload) {
    if (afterBacklog == null) {
      sendInParts(payload);
    } else if (!inBacklog) {
      for (byte[] piece : afterBacklog.accept(payload, SystemClock.nowNanos())) {
        afterBacklog = null;
        sendInParts(piece);
      }
    }
  }

  private void sendInParts(byte[] payload) {
    if (payload.length <= maxPayloadBytes) {
      send(payload);
      return;
    }
    for (int at = 0; at < payload.length; at += maxPayloadBytes) {
      send(Arrays.copyOfRange(payload, at, Math.min(payload.length, at + maxPayloadBytes)));
    }
  }

  private void send(byte[] payload) {
    if (rtp) {
      // RFC 2250, section 2: the time of transmission, at 90 kHz. The numbers leave no gap for a
      // lost packet, since a player would only wait for it in vain.
      int ticks = (int) (SystemClock.nowNanos() / 1000 * 9 / 100);
      header
          .clear()
          .putShort((short) RTP_START)
          .putShort((short) sequence++)
          .putInt(ticks)
          .putInt(source);
    }
    socket.send(headerBytes, payload, to);
    socket.flushSoon();
  }

  @Override
  public void close() {
    // Nothing waits here, and the socket closes with its thread.
  }
}
