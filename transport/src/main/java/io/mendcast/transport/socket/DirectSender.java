package io.mendcast.transport.socket;

import io.netty.channel.socket.DatagramChannel;
import io.netty.channel.unix.Socket;
import io.netty.channel.unix.UnixChannel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;

/**
 * Hands the first few datagrams of a batch straight to the kernel. Netty's queue pays off for many,
 * which leave in one system call, but for one alone it costs more than the call. Only the socket's
 * own thread may use this.
 */
final class DirectSender {
  /** Enough for most steps of a slow stream. More would cost a fast one more system calls. */
  static final int DATAGRAMS_PER_BATCH = 4;

  /** Room for a datagram on Ethernet. Larger ones take the queue. */
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(2048);

  private int sent;

  /** Returns false if the datagram has not left, and must take the queue. */
  boolean send(DatagramChannel channel, byte[] header, byte[] payload, InetSocketAddress to) {
    int length = header.length + payload.length;
    if (sent == DATAGRAMS_PER_BATCH
        || length > buffer.capacity()
        || to.isUnresolved()
        || !(channel instanceof UnixChannel unix && unix.fd() instanceof Socket socket)
        || !channel.isOpen()
        || hasQueued(channel)) {
      return false;
    }
    sent++;
    buffer.put(0, header).put(header.length, payload);
    try {
      return socket.sendTo(buffer, 0, length, to.getAddress(), to.getPort()) > 0;
    } catch (IOException e) {
      // The queue will meet the same fault, and report it.
      return false;
    }
  }

  void endBatch() {
    sent = 0;
  }

  /** What is queued must not be overtaken. */
  static boolean hasQueued(DatagramChannel channel) {
    return channel.bytesBeforeUnwritable() <= channel.config().getWriteBufferHighWaterMark();
  }
}
