package io.mendcast.benchmarks.speed;

import io.mendcast.selection.loss.LossModel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.DatagramChannel;
import java.util.function.Consumer;

/** Copies one group to another on the loopback interface, and loses a share. It needs no root. */
final class LossyLink implements AutoCloseable {
  static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private final DatagramChannel in = open();
  private final DatagramChannel out = open();
  private final InetSocketAddress entry = new InetSocketAddress("239.77.6.1", freePort());
  private final InetSocketAddress exit = new InetSocketAddress("239.77.6.2", freePort());

  /** The tap sees every datagram, lost or not, once it has been passed on. */
  LossyLink(double loss, Consumer<ByteBuffer> tap) throws IOException {
    NetworkInterface loopback = NetworkInterface.getByInetAddress(LOOPBACK);
    in.bind(entry).join(entry.getAddress(), loopback);
    out.setOption(StandardSocketOptions.IP_MULTICAST_IF, loopback);
    out.bind(new InetSocketAddress(LOOPBACK, 0));
    LossModel.Channel channel = LossModel.independent(loss).channel(1);
    listen(
        in,
        datagram -> {
          if (!channel.drops()) {
            out.send(datagram, exit);
          }
          tap.accept(datagram.rewind());
        });
  }

  interface Listener {
    void accept(ByteBuffer datagram) throws IOException;
  }

  static DatagramChannel open() throws IOException {
    return DatagramChannel.open(StandardProtocolFamily.INET)
        .setOption(StandardSocketOptions.SO_RCVBUF, 16 << 20);
  }

  static int freePort() throws IOException {
    try (DatagramChannel probe = open().bind(new InetSocketAddress(LOOPBACK, 0))) {
      return probe.socket().getLocalPort();
    }
  }

  /** Reads a socket on a thread of its own, until it is closed. */
  static void listen(DatagramChannel socket, Listener listener) {
    Runnable reading =
        () -> {
          ByteBuffer datagram = ByteBuffer.allocateDirect(2048);
          try {
            while (true) {
              socket.receive(datagram.clear());
              listener.accept(datagram.flip());
            }
          } catch (IOException e) {
            if (!(e instanceof ClosedChannelException)) {
              throw new UncheckedIOException(e);
            }
          }
        };
    new Thread(reading).start();
  }

  InetSocketAddress entry() {
    return entry;
  }

  InetSocketAddress exit() {
    return exit;
  }

  @Override
  public void close() throws IOException {
    in.close();
    out.close();
  }
}
