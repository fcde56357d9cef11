package io.mendcast.api;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.MulticastSocket;
import java.net.NetworkInterface;
import java.net.SocketAddress;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/**
 * Copies one group to another on the loopback interface, but for every tenth datagram. Reports go
 * the other way without loss.
 */
final class LossyRelay implements AutoCloseable {
  private static final int LOSE_ONE_IN = 10;

  private final MulticastSocket upstream;
  private final MulticastSocket downstream;
  private volatile SocketAddress sender;

  LossyRelay(InetSocketAddress from, InetSocketAddress to, NetworkInterface loopback)
      throws IOException {
    // Bound to the group and not to every address, it hears nothing else.
    upstream = new MulticastSocket(from);
    upstream.setReceiveBufferSize(1 << 20);
    upstream.joinGroup(from, loopback);
    downstream = new MulticastSocket(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    downstream.setNetworkInterface(loopback);
    AtomicInteger heard = new AtomicInteger();
    forward(
        upstream,
        datagram -> {
          sender = datagram.getSocketAddress();
          return heard.incrementAndGet() % LOSE_ONE_IN == 0 ? null : to;
        });
    forward(downstream, report -> sender);
  }

  @Override
  public void close() {
    upstream.close();
    downstream.close();
  }

  /** Sends each datagram of a socket where the route says, or nowhere for null. */
  private void forward(DatagramSocket socket, Function<DatagramPacket, SocketAddress> route) {
    Runnable copy =
        () -> {
          try {
            while (true) {
              DatagramPacket datagram = new DatagramPacket(new byte[2000], 2000);
              socket.receive(datagram);
              SocketAddress next = route.apply(datagram);
              if (next != null) {
                downstream.send(new DatagramPacket(datagram.getData(), datagram.getLength(), next));
              }
            }
          } catch (IOException e) {
            if (!upstream.isClosed()) {
              throw new UncheckedIOException(e);
            }
          }
        };
    new Thread(copy, "relay").start();
  }
}
