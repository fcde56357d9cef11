package io.mendcast.transport.socket;

import io.mendcast.transport.upkeep.ReceiveBufferSizer;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandler.Sharable;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.DatagramChannel;
import io.netty.channel.socket.DatagramPacket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An open socket of a {@link NetworkThread}, to be handed to a driver or an output. */
public final class UdpSocket {
  private static final Logger LOG = LoggerFactory.getLogger(UdpSocket.class);

  /** The kernel charges a socket's buffer about this much for a datagram, however short. */
  private static final int LEAST_CHARGE_BYTES = 512;

  private static final byte[] NO_HEADER = {};

  private final Reader reader = new Reader();
  private final DirectSender direct = new DirectSender();
  private final InetSocketAddress localAddress;
  private volatile DatagramChannel channel;
  private ReceiveBufferSizer sizer;
  private long chargedAtLastFit;
  private final Runnable flushTask = this::flushPending;
  private boolean flushPending;
  private volatile int multicastTtl = 1;
  private volatile int dscp;
  private volatile boolean linkDown;
  private final AtomicLong dropped = new AtomicLong();
  private final RareWarning sendFailed = new RareWarning(LOG);
  private final ChannelFutureListener onSent =
      sent -> {
        if (!sent.isSuccess()) {
          sendFailed.log(
              "cannot send: {}; check the link and the routes", SystemErrors.reason(sent.cause()));
        }
      };

  UdpSocket(DatagramChannel channel) {
    this.channel = channel;
    localAddress = channel.localAddress();
    sizer = sizerOf(channel);
    channel.pipeline().addLast(reader);
  }

  /** Returns the address that it was first bound to, with the port that the system chose. */
  public InetSocketAddress localAddress() {
    return localAddress;
  }

  /** Returns how many datagrams it has read, of any content. Any thread may ask. */
  public long datagramsHeard() {
    return reader.heard;
  }

  long datagramsDropped() {
    return dropped.get();
  }

  /** Sets the TTL of what it sends to a group. A TTL of 1 crosses no router. */
  public void setMulticastTtl(int ttl) {
    multicastTtl = ttl;
    SocketOptions.setMulticastTtl(channel, ttl);
  }

  /** Marks all that it sends with a differentiated services code point (RFC 2474). */
  public void setDscp(int dscp) {
    this.dscp = dscp;
    channel.config().setTrafficClass(dscp << 2);
  }

  /** Lets other sockets take its port on single addresses. It keeps the port on all the rest. */
  public void sharePort() {
    channel.config().setReuseAddress(true);
  }

  /** Makes it deaf to all hosts but one. Call it before {@link #listen}. */
  public void hearOnly(InetAddress host) {
    reader.onlyHost = host;
  }

  /** While its link is down, what it is given to send is dropped without a try. */
  void setLinkDown(boolean down) {
    linkDown = down;
  }

  DatagramChannel channel() {
    return channel;
  }

  /** Goes on with a new channel in place of a closed one. Only the monitor's thread calls this. */
  void replace(DatagramChannel next) {
    SocketOptions.setMulticastTtl(next, multicastTtl);
    next.config().setTrafficClass(dscp << 2);
    sizer = sizerOf(next);
    next.pipeline().addLast(reader);
    next.eventLoop()
        .execute(
            () -> {
              next.config().setAutoRead(channel.config().isAutoRead());
              channel = next;
            });
  }

  /** Fits the buffer to the traffic since the last call. Only the monitor's thread calls this. */
  void fitBuffer(double seconds) {
    long charged = reader.chargedBytes;
    sizer.fit((charged - chargedAtLastFit) / seconds);
    chargedAtLastFit = charged;
  }

  private static ReceiveBufferSizer sizerOf(DatagramChannel channel) {
    return new ReceiveBufferSizer(
        bytes -> SocketOptions.resizeReceiveBuffer(channel, bytes), LOG::warn);
  }

  /**
   * Starts to read; until now, datagrams have waited in the kernel. The array that {@code
   * onDatagram} gets is used again, so it must copy what it keeps.
   */
  public void listen(BiConsumer<byte[], InetSocketAddress> onDatagram, Runnable afterBatch) {
    channel
        .eventLoop()
        .execute(
            () -> {
              reader.onDatagram = onDatagram;
              reader.afterBatch = afterBatch;
              channel.config().setAutoRead(true);
            });
  }

  /** Returns the thread that serves this socket. It is for the drivers. */
  public EventLoop thread() {
    return channel.eventLoop();
  }

  /**
   * Copies a datagram, which leaves by the next {@link #flush}. It is lost if the link has no room.
   */
  public void send(byte[] datagram, InetSocketAddress to) {
    send(NO_HEADER, datagram, to);
  }

  /** The same for a datagram in two parts, which spares joining them first. */
  public void send(byte[] header, byte[] payload, InetSocketAddress to) {
    if (linkDown) {
      return;
    }
    if (!channel.eventLoop().inEventLoop() || !direct.send(channel, header, payload, to)) {
      ByteBuf datagram = channel.alloc().directBuffer(header.length + payload.length);
      queue(datagram.writeBytes(header).writeBytes(payload), to);
    }
  }

  private void queue(ByteBuf datagram, InetSocketAddress to) {
    if (!channel.isWritable()) {
      flush();
    }
    if (channel.isWritable()) {
      channel.write(new DatagramPacket(datagram, to)).addListener(onSent);
    } else {
      datagram.release();
      dropped.incrementAndGet();
      sendFailed.log(
          "dropping datagrams for {}: the link is slower than the stream; lower the bit rate",
          Addresses.format(to));
    }
  }

  /** Sends what is queued. */
  public void flush() {
    if (channel.eventLoop().inEventLoop()) {
      direct.endBatch();
      if (!DirectSender.hasQueued(channel)) {
        return;
      }
    }
    channel.flush();
  }

  /** Flushes after the step in progress, so that all its datagrams share one system call. */
  public void flushSoon() {
    if (!channel.eventLoop().inEventLoop()) {
      flush();
    } else if (!flushPending) {
      flushPending = true;
      channel.eventLoop().execute(flushTask);
    }
  }

  private void flushPending() {
    flushPending = false;
    flush();
  }

  @Sharable
  private static final class Reader extends ChannelInboundHandlerAdapter {
    private final RareWarning readFailed = new RareWarning(LOG);
    private BiConsumer<byte[], InetSocketAddress> onDatagram = (datagram, from) -> {};
    private byte[] bytes = {};
    private @Nullable InetAddress onlyHost;
    private Runnable afterBatch = () -> {};
    private volatile long heard;
    private volatile long chargedBytes;

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      DatagramPacket datagram = (DatagramPacket) message;
      try {
        if (onlyHost == null || onlyHost.equals(datagram.sender().getAddress())) {
          read(datagram);
        }
      } finally {
        datagram.release();
      }
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // Only the network's thread writes them.
    private void read(DatagramPacket datagram) {
      ByteBuf content = datagram.content();
      heard++;
      chargedBytes += Math.max(LEAST_CHARGE_BYTES, content.readableBytes());
      // Most datagrams are as long as the one before, so its array can be used again.
      if (bytes.length != content.readableBytes()) {
        bytes = new byte[content.readableBytes()];
      }
      content.readBytes(bytes);
      onDatagram.accept(bytes, datagram.sender());
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
      afterBatch.run();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      readFailed.log("cannot receive: {}; check the link", SystemErrors.reason(cause));
    }
  }
}
