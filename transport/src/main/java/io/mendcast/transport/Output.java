package io.mendcast.transport;

import io.mendcast.protocol.message.Packet;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;

/** Where a received stream goes. Closing it writes what still waits. */
public interface Output extends Closeable {
  /** Writes to a pipe or the like from a thread of its own. The name is for messages. */
  static Output stream(OutputStream stream, String name) {
    return StreamOutput.start(() -> stream, name);
  }

  /** Replaces a file, or writes to a named pipe, whose reader may come later. */
  static Output file(Path path) throws IOException {
    if (Files.exists(path) && !Files.isRegularFile(path)) {
      return StreamOutput.start(() -> Files.newOutputStream(path), path.toString());
    }
    return stream(Files.newOutputStream(path), path.toString());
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
   * Serves the stream to HTTP clients. Outputs with different paths may share an address.
   *
   * @param gates makes the gate for a client that joins in mid-stream
   */
  static Output http(InetSocketAddress local, String path, Supplier<Gate> gates)
      throws IOException {
    return HttpOutput.open(local, path, gates);
  }

  /** Writes to all of the outputs, and carries on for as long as one of them works. */
  static Output all(List<Output> outputs) {
    return new Outputs(outputs);
  }

  /**
   * Takes the next packet, on the network's thread, and never blocks.
   *
   * @throws IOException if the output has failed for good
   */
  void write(Packet packet) throws IOException;

  /** Returns the totals so far. It is for the network's thread, or for after the close. */
  default OutputStats stats() {
    return OutputStats.NONE;
  }

  /** Decides where a reader's stream begins. */
  interface Gate {
    /** Takes the next bytes of the stream, and returns those that the reader gets now. */
    List<byte[]> accept(byte[] bytes, long nowNanos);
  }
}
