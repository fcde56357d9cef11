package io.mendcast.transport;

import io.mendcast.protocol.Packet;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;

/** Where a received stream goes. Closing it writes what still waits. */
public interface Output extends Closeable {
  /** Writes to a file or a pipe from a thread of its own. The name is for messages. */
  static Output stream(OutputStream stream, String name) {
    return StreamOutput.start(stream, name);
  }

  /** Sends each packet as one datagram of plain TS. */
  static Output udp(UdpSocket socket, InetSocketAddress to) {
    return new UdpOutput(socket, to, false);
  }

  /** Sends each packet as one datagram of RTP (RFC 2250). */
  static Output rtp(UdpSocket socket, InetSocketAddress to) {
    return new UdpOutput(socket, to, true);
  }

  /**
   * Takes the next packet, on the network's thread, and never blocks.
   *
   * @throws IOException if the output has failed for good
   */
  void write(Packet packet) throws IOException;
}
