package io.mendcast.runtime.input;

import io.mendcast.transport.driver.SenderDriver;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.UdpSocket;

/**
 * Datagrams of plain TS or of RTP, which their source has paced. The socket closes with its thread.
 */
record UdpInput(UdpSocket socket) implements Input {
  @Override
  public String name() {
    return "udp://" + Addresses.format(socket.localAddress());
  }

  @Override
  public void feed(SenderDriver sender) {
    sender.readFrom(socket, new RtpFilter());
  }

  @Override
  public long progress() {
    return socket.datagramsHeard();
  }
}
