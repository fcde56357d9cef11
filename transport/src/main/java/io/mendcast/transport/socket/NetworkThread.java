package io.mendcast.transport.socket;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.DatagramChannel;
import io.netty.channel.socket.SocketProtocolFamily;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.internal.PlatformDependent;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One thread and the sockets that it serves: epoll where present, NIO elsewhere. */
public final class NetworkThread implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(NetworkThread.class);

  /** What a socket holds for a link that is busy: this in the kernel, and as much before it. */
  private static final int SEND_BUFFER_BYTES = 4 << 20;

  static {
    NettyProperties.set();
  }

  private final EventLoopGroup thread =
      new MultiThreadIoEventLoopGroup(
          1,
          new DefaultThreadFactory("network", true),
          Epoll.isAvailable() ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());

  private final ReadBuffer readBuffer = new ReadBuffer();
  private final SocketMonitor monitor = new SocketMonitor();

  private NetworkThread() {
    thread.terminationFuture().addListener(stopped -> readBuffer.release());
  }

  /** Starts a thread with no sockets yet, whose first datagram will be as quick as any other. */
  public static NetworkThread start() throws InterruptedException {
    NetworkThread network = new NetworkThread();
    try {
      network.warmUp();
    } catch (IOException noLoopback) {
      LOG.debug("starting cold, since {}", noLoopback.getMessage());
    }
    return network;
  }

  /** Opens a socket on a unicast address, which it shares with nobody. */
  public UdpSocket bind(InetSocketAddress local) throws IOException {
    return monitor.add(new UdpSocket(open(bootstrap(local.getAddress()), local)));
  }

  /**
   * Like {@link #bind}, and what the socket sends to a group leaves by the given interface, also
   * after that has been down or has changed address.
   */
  public UdpSocket bind(InetSocketAddress local, NetworkInterface via) throws IOException {
    UdpSocket socket = bind(local);
    socket.sendVia(via);
    monitor.watch(via, local.getAddress(), (nic, wasAway) -> socket.sendVia(nic));
    return socket;
  }

  /** Opens a socket that hears a group. Other sockets on this host may join it too. */
  public UdpSocket join(InetSocketAddress group, NetworkInterface via) throws IOException {
    return join(group, via, null);
  }

  /** Joins a group, for one source if given, and again whenever the interface has been away. */
  public UdpSocket join(InetSocketAddress group, NetworkInterface via, @Nullable InetAddress source)
      throws IOException {
    UdpSocket socket = monitor.add(new UdpSocket(member(group, via, source)));
    InetSocketAddress bound =
        new InetSocketAddress(group.getAddress(), socket.localAddress().getPort());
    // A new socket, since the old one cannot leave a group on an interface that no longer exists.
    monitor.watch(
        via,
        group.getAddress(),
        (nic, wasAway) -> {
          if (wasAway) {
            // Close first: on an interface with the same index, closing later would also end the
            // new socket's membership.
            socket.channel().close().awaitUninterruptibly();
            socket.replace(member(bound, nic, source));
          }
        });
    return socket;
  }

  /** Returns how often an interface in use has gone down or changed. Any thread may ask. */
  public long linkFaults() {
    return monitor.linkFaults();
  }

  /** Closes the sockets and stops the thread. */
  @Override
  public void close() {
    monitor.close();
    thread.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
  }

  /**
   * Sends itself a datagram on the loopback interface. The first one loads hundreds of classes, and
   * a sender would take that time for the round trip to its receivers.
   */
  private void warmUp() throws IOException, InterruptedException {
    InetSocketAddress local = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    UdpSocket socket = new UdpSocket(open(bootstrap(local.getAddress()), local));
    CountDownLatch pending = new CountDownLatch(1);
    socket.listen((bytes, from) -> {}, pending::countDown);
    socket.send(new byte[1], socket.localAddress());
    socket.flush();
    if (!pending.await(2, TimeUnit.SECONDS)) {
      LOG.debug("a datagram on the loopback interface did not come back");
    }
    socket.channel().close().await();
  }

  private DatagramChannel member(
      InetSocketAddress group, NetworkInterface via, @Nullable InetAddress source)
      throws IOException {
    InetAddress host = group.getAddress();
    if (host instanceof Inet6Address && (host.isMCLinkLocal() || host.isMCNodeLocal())) {
      // Such an address names a different group on each link, so it needs the interface.
      host = Inet6Address.getByAddress(null, host.getAddress(), via.getIndex());
    }
    // Bound to the wildcard, it would hear every group on its port. Windows allows nothing else,
    // and delivers only what the socket has joined.
    InetSocketAddress local =
        new InetSocketAddress(PlatformDependent.isWindows() ? null : host, group.getPort());
    DatagramChannel channel = open(bootstrap(host).option(ChannelOption.SO_REUSEADDR, true), local);
    ChannelFuture joined =
        source == null ? channel.joinGroup(group, via) : channel.joinGroup(host, via, source);
    if (!joined.awaitUninterruptibly().isSuccess()) {
      channel.close().awaitUninterruptibly();
      throw new IOException(
          "cannot join %s on %s: %s; check that the interface is up, or name another"
              .formatted(
                  Addresses.format(group), via.getName(), SystemErrors.reason(joined.cause())),
          joined.cause());
    }
    return channel;
  }

  private Bootstrap bootstrap(InetAddress address) {
    SocketProtocolFamily family =
        address instanceof Inet4Address ? SocketProtocolFamily.INET : SocketProtocolFamily.INET6;
    ChannelFactory<DatagramChannel> channels =
        () ->
            Epoll.isAvailable() ? new EpollDatagramChannel(family) : new NioDatagramChannel(family);
    return new Bootstrap()
        .group(thread)
        .channelFactory(channels)
        .option(ChannelOption.AUTO_READ, false)
        .option(ChannelOption.AUTO_CLOSE, false)
        .option(ChannelOption.SO_SNDBUF, SEND_BUFFER_BYTES)
        .option(
            ChannelOption.WRITE_BUFFER_WATER_MARK,
            new WriteBufferWaterMark(SEND_BUFFER_BYTES / 2, SEND_BUFFER_BYTES))
        .option(
            EpollChannelOption.MAX_DATAGRAM_PAYLOAD_SIZE,
            Epoll.isAvailable() ? ReadBuffer.LARGEST_DATAGRAM_BYTES : null)
        .option(ChannelOption.RECVBUF_ALLOCATOR, readBuffer);
  }

  private static DatagramChannel open(Bootstrap bootstrap, InetSocketAddress local)
      throws IOException {
    ChannelFuture bound =
        bootstrap.handler(new ChannelInboundHandlerAdapter()).bind(local).awaitUninterruptibly();
    if (!bound.isSuccess()) {
      String reason = SystemErrors.reason(bound.cause());
      String next =
          reason.contains("in use")
              ? "stop the program that holds the port, or choose another"
              : "use an address of this host and a port above 1023";
      throw new IOException(
          "cannot listen on %s: %s; %s".formatted(Addresses.format(local), reason, next),
          bound.cause());
    }
    DatagramChannel channel = (DatagramChannel) bound.channel();
    SocketOptions.hearOnlyOwnMemberships(channel);
    return channel;
  }
}
