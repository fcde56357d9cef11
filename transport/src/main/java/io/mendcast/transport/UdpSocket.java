package io.mendcast.transport;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramChannel;
import io.netty.channel.socket.DatagramPacket;
import java.net.InetSocketAddress;
import java.util.Locale;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An open socket of a {@link Network}, to be handed to a driver or an output. */
public final class UdpSocket {
  private static final Logger LOG = LoggerFactory.getLogger(UdpSocket.class);

  private final DatagramChannel channel;
  private final Reader reader;
  private final RareWarning sendFailed = new RareWarning(LOG);
  private final ChannelFutureListener onSent =
      sent -> {
        if (!sent.isSuccess()) {
          sendFailed.log("cannot send: {}; check the link and the routes", reason(sent.cause()));
        }
      };

  UdpSocket(DatagramChannel channel, Reader reader) {
    this.channel = channel;
    this.reader = reader;
  }

  /** Returns the address that it is bound to, with the port that the system chose. */
  public InetSocketAddress localAddress() {
    return channel.localAddress();
  }

  /** Returns how many datagrams it has read, of any content. Any thread may ask. */
  public long datagramsHeard() {
    return reader.heard;
  }

  DatagramChannel channel() {
    return channel;
  }

  /** Starts to read. Until now, datagrams have waited in the kernel. */
  void listen(BiConsumer<byte[], InetSocketAddress> onDatagram, Runnable afterBatch) {
    channel
        .eventLoop()
        .execute(
            () -> {
              reader.onDatagram = onDatagram;
              reader.afterBatch = afterBatch;
              channel.config().setAutoRead(true);
            });
  }

  ByteBuf buffer(int bytes) {
    return channel.alloc().directBuffer(bytes);
  }

  /** Queues a datagram until {@link #flush}. One that the link has no room for is lost. */
  void send(ByteBuf datagram, InetSocketAddress to) {
    if (!channel.isWritable()) {
      flush();
    }
    if (channel.isWritable()) {
      channel.write(new DatagramPacket(datagram, to)).addListener(onSent);
    } else {
      datagram.release();
      sendFailed.log(
          "dropping datagrams for {}: the link is slower than the stream; lower the bit rate",
          Network.format(to));
    }
  }

  void flush() {
    channel.flush();
  }

  /** Returns the system's own words, without the name of the call that epoll puts first. */
  static String reason(Throwable cause) {
    String message = Objects.requireNonNullElse(cause.getMessage(), cause.toString());
    return message.replaceFirst("^.*failed.*?: ", "").toLowerCase(Locale.ROOT);
  }

  static final class Reader extends SimpleChannelInboundHandler<DatagramPacket> {
    private final RareWarning readFailed = new RareWarning(LOG);
    private BiConsumer<byte[], InetSocketAddress> onDatagram = (bytes, from) -> {};
    private Runnable afterBatch = () -> {};
    private volatile long heard;

    Reader() {
      super(DatagramPacket.class);
    }

    @Override
    @SuppressWarnings("NonAtomicVolatileUpdate") // Only the network's thread writes it.
    protected void channelRead0(ChannelHandlerContext context, DatagramPacket datagram) {
      heard++;
      onDatagram.accept(ByteBufUtil.getBytes(datagram.content()), datagram.sender());
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
      afterBatch.run();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      readFailed.log("cannot receive: {}; check the link", reason(cause));
    }
  }
}
