package io.mendcast.cli;

import io.mendcast.transport.Network;
import io.mendcast.transport.SenderDriver;
import io.mendcast.transport.UdpSocket;
import java.io.IOException;

/** An open input of a sender. */
interface Input extends AutoCloseable {
  /** Returns what to call it in messages. */
  String name();

  /** Starts to feed the sender. The sender's input ends when this one ends or fails. */
  void feed(SenderDriver sender);

  /** Returns a count that grows while the input is alive. */
  long progress();

  /** Throws what cut the input short, if anything did. */
  default void throwIfFailed() throws IOException {}

  @Override
  default void close() {}

  /** Datagrams, which their source has paced. The socket closes with its network. */
  record Udp(UdpSocket socket) implements Input {
    @Override
    public String name() {
      return "udp://" + Network.format(socket.localAddress());
    }

    @Override
    public void feed(SenderDriver sender) {
      sender.readFrom(socket);
    }

    @Override
    public long progress() {
      return socket.datagramsHeard();
    }
  }
}
