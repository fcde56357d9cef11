package io.mendcast.transport;

import io.mendcast.protocol.message.Packet;
import io.netty.buffer.ByteBuf;
import java.net.InetSocketAddress;
import java.util.concurrent.ThreadLocalRandom;

/** Sends the stream on as UDP, with or without an RTP header. */
final class UdpOutput implements Output {
  /** Version 2, and payload type 33, which is MPEG-TS (RFC 3551). */
  private static final int RTP_START = 0x8000 | 33;

  private final UdpSocket socket;
  private final InetSocketAddress to;
  private final boolean rtp;
  private final int source = ThreadLocalRandom.current().nextInt();
  private int sequence = ThreadLocalRandom.current().nextInt();

  UdpOutput(UdpSocket socket, InetSocketAddress to, boolean rtp) {
    this.socket = socket;
    this.to = to;
    this.rtp = rtp;
  }

  @Override
  public void write(Packet packet) {
    ByteBuf datagram = socket.buffer(RtpFilter.HEADER_BYTES + packet.payload().length);
    if (rtp) {
      // RFC 2250, section 2: the time of transmission, at 90 kHz. The numbers leave no gap for a
      // lost packet, since a player would only wait for it in vain.
      int ticks = (int) (Network.nowNanos() / 1000 * 9 / 100);
      datagram.writeShort(RTP_START).writeShort(sequence++).writeInt(ticks).writeInt(source);
    }
    socket.send(datagram.writeBytes(packet.payload()), to);
    socket.flushSoon();
  }

  @Override
  public void close() {
    // Nothing waits here, and the socket closes with its network.
  }
}
