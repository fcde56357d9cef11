package io.mendcast.transport.socket;

import static java.util.Objects.requireNonNull;

import io.mendcast.text.Platform;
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
import io.netty.util.concurrent.Future;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One thread and the sockets that it serves: epoll where present, NIO elsewhere. */
public final class NetworkThread implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(NetworkThread.class);

  /** What a socket holds for a link that is busy: this in the kernel, and as much before it. */
  private static final int SEND_BUFFER_BYTES = 4 << 20;

  private static final Platform PLATFORM = Platform.current();

  static {
    PLATFORM.keepTimersFine();
    NettyProperties.set();
    logFallbackFromEpoll();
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

  /** Like {@link #bind(InetSocketAddress, Link)}, for an interface that the socket stays on. */
  public UdpSocket bind(InetSocketAddress local, NetworkInterface via) throws IOException {
    return bind(local, Link.on(via));
  }

  /**
   * Opens a socket whose multicast leaves by the given link, also after that has been down, has
   * changed address or has moved.
   */
  public UdpSocket bind(InetSocketAddress local, Link via) throws IOException {
    InetAddress host = local.getAddress();
    UdpSocket socket =
        bind(new InetSocketAddress(hostToBind(local, via.nic(), via), local.getPort()));
    SocketOptions.sendVia(socket.channel(), via.nic(), via, /* unicastToo= */ false);
    monitor.watch(
        // What is bound to a loopback address can leave by no other interface.
        host.isLoopbackAddress() ? via.staying() : via,
        host,
        (nic, wasAway) -> {
          DatagramChannel channel = socket.channel();
          InetAddress next = hostToBind(local, nic, via);
          if (!channel.isOpen() || (mayRebind(local) && !isBoundTo(channel, next))) {
            channel.close().awaitUninterruptibly();
            channel =
                open(bootstrap(host), new InetSocketAddress(next, socket.localAddress().getPort()));
            socket.replace(channel);
          }
          SocketOptions.sendVia(channel, nic, via, /* unicastToo= */ false);
        });
    return socket;
  }

  /**
   * Opens a socket that sends everything by one link, whatever the routes say, and follows that
   * link. The wildcard address stands for the link's own, and a port for one that {@link
   * UdpSocket#sharePort} has opened up.
   */
  public UdpSocket bindToLink(InetSocketAddress local, Link via) throws IOException {
    UdpSocket socket = monitor.add(new UdpSocket(openOn(via.nic(), local, via)));
    monitor.watch(
        via,
        local.getAddress(),
        (nic, wasAway) -> {
          socket.channel().close().awaitUninterruptibly();
          socket.replace(openOn(nic, local, via));
        });
    monitor.eachRound(() -> socket.setLinkDown(linkProblem(via, local.getAddress()).isPresent()));
    return socket;
  }

  /** Runs a task four times a second until the close, on the thread that watches the links. */
  public void eachRound(Runnable task) {
    monitor.eachRound(task);
  }

  /** Says that one link in use is down, while it is. Any thread may ask. */
  public Optional<String> linkProblem(Link via, InetAddress kind) {
    return monitor.linkProblem(via, kind);
  }

  /** Opens a socket that hears a group. Other sockets on this host may join it too. */
  public UdpSocket join(InetSocketAddress group, NetworkInterface via) throws IOException {
    return join(group, Link.on(via), null);
  }

  /**
   * Joins a group, for one source if given, and again when the link was away or has moved, or the
   * group is silent.
   */
  public UdpSocket join(InetSocketAddress group, Link via, @Nullable InetAddress source)
      throws IOException {
    return joinSources(group, via, source == null ? Set.of() : Set.of(source));
  }

  /** The same for several sources. With none, it hears them all. */
  public UdpSocket joinSources(InetSocketAddress group, Link via, Set<InetAddress> sources)
      throws IOException {
    UdpSocket socket = monitor.add(new UdpSocket(member(group, via.nic(), sources)));
    InetSocketAddress bound =
        new InetSocketAddress(group.getAddress(), socket.localAddress().getPort());
    AtomicReference<NetworkInterface> joinedOn = new AtomicReference<>(via.nic());
    monitor.rejoinWhenSilent(
        socket, () -> rejoin(socket.channel(), bound, requireNonNull(joinedOn.get()), sources));
    // A new socket, since the old one cannot leave a group on an interface that no longer exists.
    monitor.watch(
        via,
        group.getAddress(),
        (nic, wasAway) -> {
          if (wasAway) {
            // Close first: on an interface with the same index, closing later would also end the
            // new socket's membership.
            socket.channel().close().awaitUninterruptibly();
            socket.replace(member(bound, nic, sources));
            joinedOn.set(nic);
          }
        });
    return socket;
  }

  /** Warns of each link that is down, or is only a fallback. Call it once all sockets are open. */
  public void warnOfLinks() {
    monitor.warnOfLinks();
  }

  /** From now on, warns if a link in use comes to carry only smaller IP packets than this. */
  public void expectMtu(Link via, InetAddress kind, int bytes) {
    monitor.expectMtu(via, kind, bytes);
  }

  /** Returns how often an interface in use has gone down or changed. Any thread may ask. */
  public long linkFaults() {
    return monitor.linkFaults();
  }

  /** Returns how many datagrams its sockets have dropped, since their queues were full. */
  public long datagramsDropped() {
    return monitor.datagramsDropped();
  }

  /** Names an interface in use that is down now. Any thread may ask. */
  public Optional<String> linkProblem() {
    return monitor.linkProblem();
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
    InetSocketAddress local = new InetSocketAddress(Addresses.LOOPBACK, 0);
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

  private static void logFallbackFromEpoll() {
    if (Epoll.isAvailable() || PLATFORM.family() != Platform.Family.LINUX) {
      return;
    }
    Throwable cause = Epoll.unavailabilityCause();
    LOG.warn(
        "epoll is not available ({}), so Java's own sockets are used, at more processor time{}",
        cause.getMessage(),
        cause instanceof LinkageError
            ? "; if /tmp is noexec, name another folder in JAVA_OPTS=-Dio.netty.native.workdir=DIR"
            : "");
  }

  /** A port that the user has chosen stays open on all the addresses that they asked for. */
  private static boolean mayRebind(InetSocketAddress local) {
    return local.getAddress().isAnyLocalAddress() && local.getPort() == 0;
  }

  private static InetAddress hostToBind(InetSocketAddress local, NetworkInterface nic, Link via) {
    return mayRebind(local)
        ? MulticastSource.toBind(nic, via.address(), local.getAddress())
        : local.getAddress();
  }

  private static boolean isBoundTo(DatagramChannel channel, InetAddress host) {
    return channel.localAddress().getAddress().equals(host);
  }

  private DatagramChannel openOn(NetworkInterface nic, InetSocketAddress local, Link via)
      throws IOException {
    InetAddress host = local.getAddress();
    host = host.isAnyLocalAddress() ? MulticastSource.ownOf(nic, via.address(), host) : host;
    DatagramChannel channel =
        open(
            bootstrap(host).option(ChannelOption.SO_REUSEADDR, local.getPort() != 0),
            new InetSocketAddress(host, local.getPort()));
    try {
      SocketOptions.sendVia(channel, nic, via, /* unicastToo= */ true);
    } catch (IOException e) {
      channel.close().awaitUninterruptibly();
      throw e;
    }
    return channel;
  }

  private DatagramChannel member(
      InetSocketAddress group, NetworkInterface via, Set<InetAddress> sources) throws IOException {
    InetAddress host = group.getAddress();
    if (host instanceof Inet6Address && (host.isMCLinkLocal() || host.isMCNodeLocal())) {
      // Such an address names a different group on each link, so it needs the interface.
      host = Inet6Address.getByAddress(null, host.getAddress(), via.getIndex());
    }
    // Bound to the wildcard, it would hear every group on its port. Windows allows nothing else,
    // and delivers only what the socket has joined.
    InetSocketAddress local =
        PLATFORM.family() == Platform.Family.WINDOWS
            ? Addresses.wildcard(host, group.getPort())
            : new InetSocketAddress(host, group.getPort());
    DatagramChannel channel = open(bootstrap(host).option(ChannelOption.SO_REUSEADDR, true), local);
    SocketOptions.hearOnlyOn(channel, via);
    // From another thread, epoll's join would log its failure and never complete.
    Future<?> joined = channel.eventLoop().submit(() -> joinGroup(channel, group, via, sources));
    if (!joined.awaitUninterruptibly().isSuccess()) {
      channel.close().awaitUninterruptibly();
      throw new IOException(
          "cannot join %s on %s: %s; check that the interface is up, or name another"
              .formatted(
                  Addresses.format(group),
                  Adapter.nameOf(via),
                  SystemErrors.reason(joined.cause())),
          joined.cause());
    }
    return channel;
  }

  private static void joinGroup(
      DatagramChannel channel,
      InetSocketAddress group,
      NetworkInterface via,
      Set<InetAddress> sources) {
    if (sources.isEmpty()) {
      channel.joinGroup(group, via).syncUninterruptibly();
    }
    for (InetAddress source : sources) {
      channel.joinGroup(group.getAddress(), via, source).syncUninterruptibly();
    }
  }

  /**
   * Leaves and joins at once, which makes the system report the membership. It fails while the link
   * is away, which its {@link LinkWatch} tells of and mends.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // A leave fails only if there is nothing to leave.
  private static void rejoin(
      DatagramChannel channel,
      InetSocketAddress group,
      NetworkInterface via,
      Set<InetAddress> sources) {
    Runnable leaveAndJoin =
        () -> {
          if (sources.isEmpty()) {
            channel.leaveGroup(group, via);
          }
          sources.forEach(source -> channel.leaveGroup(group.getAddress(), via, source));
          joinGroup(channel, group, via, sources);
        };
    channel
        .eventLoop()
        .submit(leaveAndJoin)
        .addListener(
            done ->
                LOG.debug(
                    "{} is silent; joining it again {}",
                    Addresses.format(group),
                    done.isSuccess() ? "worked" : "failed"));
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
      Addresses.requireLocal(local.getAddress());
      String reason = SystemErrors.reason(bound.cause());
      // The reason may be in any language, and Windows says "permission denied" of a port that is
      // reserved or held for one program alone. So the next step does not depend on it.
      boolean allowed = local.getPort() > 1023 && !local.getAddress().isLinkLocalAddress();
      String next =
          allowed
              ? "stop the program that holds the port, or choose another"
              : "use an address of this host, and a free port above 1023";
      throw new IOException(
          "cannot listen on %s: %s; %s".formatted(Addresses.format(local), reason, next),
          bound.cause());
    }
    DatagramChannel channel = (DatagramChannel) bound.channel();
    SocketOptions.hearOnlyOwnMemberships(channel);
    return channel;
  }
}
