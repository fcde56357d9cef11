package io.mendcast.transport.socket;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelConfig;
import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import io.netty.channel.epoll.Epoll;
import io.netty.util.UncheckedBooleanSupplier;

/**
 * The one buffer that all sockets of a {@link NetworkThread} read into. What one call reads is
 * copied out before the next, so taking room for the largest datagrams from Netty's pool each time
 * would be a waste.
 */
final class ReadBuffer extends DefaultMaxMessagesRecvByteBufAllocator {
  static final int LARGEST_DATAGRAM_BYTES = 65_536;

  /** With epoll, one call of recvmmsg fills so many places in the buffer. */
  private static final int DATAGRAMS_PER_CALL = Epoll.isAvailable() ? 16 : 1;

  /** More saves trips through the loop; fewer keeps wake-ups on time under a flood. */
  private static final int DATAGRAMS_PER_READ = 32;

  private final ByteBuf buffer = Unpooled.directBuffer(DATAGRAMS_PER_CALL * LARGEST_DATAGRAM_BYTES);

  /** Each place takes time to prepare, so a socket that gets single datagrams is offered two. */
  private final ByteBuf few =
      buffer.slice(0, Math.min(2, DATAGRAMS_PER_CALL) * LARGEST_DATAGRAM_BYTES);

  ReadBuffer() {
    // NIO reads a whole batch before it hands any on, so there a batch must be one.
    super(Epoll.isAvailable() ? DATAGRAMS_PER_READ : 1);
  }

  @Override
  public ExtendedHandle newHandle() {
    return new MaxMessageHandle() {
      /** Whether the last call found only one datagram. */
      private boolean isQuiet = true;

      private ByteBuf offered = few;

      @Override
      public void reset(ChannelConfig config) {
        super.reset(config);
        offered = isQuiet ? few : buffer;
      }

      @Override
      public ByteBuf allocate(ByteBufAllocator pool) {
        return offered.clear().retain();
      }

      @Override
      public int guess() {
        return offered.capacity();
      }

      /** A call that leaves places empty has emptied the socket, so another would find nothing. */
      @Override
      public boolean continueReading(UncheckedBooleanSupplier mayHaveMore) {
        boolean filled = lastBytesRead() >= offered.capacity();
        isQuiet = lastBytesRead() < few.capacity();
        offered = buffer;
        return filled && super.continueReading(mayHaveMore);
      }
    };
  }

  void release() {
    buffer.release();
  }
}
