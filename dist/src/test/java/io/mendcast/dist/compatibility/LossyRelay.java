package io.mendcast.dist.compatibility;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;

/** Copies one group's datagrams to another, and loses every fifth. */
final class LossyRelay implements AutoCloseable {
  private static final int LOSE_ONE_IN = 5;

  private final DatagramSocket in;
  private final DatagramSocket out = Loopback.sender();

  LossyRelay(InetSocketAddress from, InetSocketAddress to) throws IOException {
    in = Loopback.join(from);
    new Thread(() -> copy(to), "lossy-relay").start();
  }

  private void copy(InetSocketAddress to) {
    try {
      for (long count = 1; ; count++) {
        byte[] datagram = Loopback.receive(in);
        if (count % LOSE_ONE_IN != 0) {
          Loopback.send(out, datagram, to);
        }
      }
    } catch (IOException e) {
      if (!in.isClosed()) {
        throw new UncheckedIOException(e);
      }
    }
  }

  @Override
  public void close() {
    in.close();
    out.close();
  }
}
