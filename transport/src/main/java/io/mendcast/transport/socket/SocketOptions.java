package io.mendcast.transport.socket;

import io.netty.channel.ChannelException;
import io.netty.channel.ChannelOption;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.socket.DatagramChannel;
import io.netty.channel.unix.IntegerUnixChannelOption;
import io.netty.channel.unix.RawUnixChannelOption;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The socket options that differ between epoll and NIO. The numbers are Linux's. */
final class SocketOptions {
  private static final Logger LOG = LoggerFactory.getLogger(SocketOptions.class);

  private static final int IP = 0;
  private static final int IPV6 = 41;
  private static final ChannelOption<Integer> IP_MULTICAST_TTL = linux("IP_MULTICAST_TTL", IP, 33);
  private static final ChannelOption<Integer> IP_MULTICAST_ALL = linux("IP_MULTICAST_ALL", IP, 49);
  private static final ChannelOption<Integer> IPV6_MULTICAST_HOPS =
      linux("IPV6_MULTICAST_HOPS", IPV6, 18);
  private static final ChannelOption<Integer> IPV6_MULTICAST_ALL =
      linux("IPV6_MULTICAST_ALL", IPV6, 29);

  private static final ChannelOption<Integer> IP_UNICAST_IF = linux("IP_UNICAST_IF", IP, 50);
  private static final ChannelOption<Integer> IPV6_UNICAST_IF = linux("IPV6_UNICAST_IF", IPV6, 76);

  private static final int SOCKET = 1;
  private static final ChannelOption<Integer> SO_BINDTOIFINDEX =
      linux("SO_BINDTOIFINDEX", SOCKET, 62);

  /** The size of {@code struct ip_mreqn}: a group, a local address and an interface's index. */
  private static final int IP_MREQN_BYTES = 12;

  private static final ChannelOption<ByteBuffer> IP_MULTICAST_IF =
      new RawUnixChannelOption("mendcast.IP_MULTICAST_IF", IP, 32, IP_MREQN_BYTES);

  private SocketOptions() {}

  /** Makes multicast leave by an interface. */
  static void sendVia(DatagramChannel channel, NetworkInterface nic, Link via, boolean unicastToo)
      throws IOException {
    try {
      setMulticastInterface(channel, nic, MulticastSource.on(nic, via.address()));
      if (unicastToo) {
        setUnicastInterface(channel, nic);
      }
    } catch (ChannelException e) {
      throw new IOException(
          "cannot send on %s: %s; check that it is up"
              .formatted(Adapter.nameOf(nic), SystemErrors.reason(e)),
          e);
    }
  }

  /** With no {@code source}, Linux sends from the interface's primary address of the moment. */
  private static void setMulticastInterface(
      DatagramChannel channel, NetworkInterface nic, @Nullable InetAddress source) {
    if (channel instanceof EpollDatagramChannel && !isIpv6(channel)) {
      ByteBuffer request = ByteBuffer.allocate(IP_MREQN_BYTES).order(ByteOrder.nativeOrder());
      request.putInt(0).put(source == null ? new byte[4] : source.getAddress());
      channel.config().setOption(IP_MULTICAST_IF, request.putInt(nic.getIndex()).flip());
    } else {
      channel.config().setNetworkInterface(nic);
    }
  }

  /**
   * Linux routes by the destination alone, whatever address a socket is bound to. Windows and macOS
   * keep to that address's interface.
   */
  private static void setUnicastInterface(DatagramChannel channel, NetworkInterface nic) {
    if (channel instanceof EpollDatagramChannel) {
      // This option takes the index in the network's byte order.
      int index =
          ByteBuffer.allocate(Integer.BYTES)
              .putInt(nic.getIndex())
              .order(ByteOrder.nativeOrder())
              .getInt(0);
      channel.config().setOption(isIpv6(channel) ? IPV6_UNICAST_IF : IP_UNICAST_IF, index);
    }
  }

  static void setMulticastTtl(DatagramChannel channel, int ttl) {
    // On epoll, Netty's own option sets the TTL of unicast.
    if (channel instanceof EpollDatagramChannel) {
      channel.config().setOption(isIpv6(channel) ? IPV6_MULTICAST_HOPS : IP_MULTICAST_TTL, ttl);
    } else {
      channel.config().setTimeToLive(ttl);
    }
  }

  /**
   * Linux would also deliver what other sockets have joined, on any interface. NIO turns that off
   * by itself.
   */
  static void hearOnlyOwnMemberships(DatagramChannel channel) {
    if (channel instanceof EpollDatagramChannel) {
      try {
        channel.config().setOption(isIpv6(channel) ? IPV6_MULTICAST_ALL : IP_MULTICAST_ALL, 0);
      } catch (ChannelException beforeLinux420) {
        LOG.debug("cannot shut out other sockets' memberships", beforeLinux420);
      }
    }
  }

  /** For IPv6, Linux matches a membership by its group alone, whatever its interface. */
  static void hearOnlyOn(DatagramChannel channel, NetworkInterface nic) {
    if (channel instanceof EpollDatagramChannel && isIpv6(channel)) {
      try {
        channel.config().setOption(SO_BINDTOIFINDEX, nic.getIndex());
      } catch (ChannelException beforeLinux57) {
        LOG.debug("cannot shut out other interfaces", beforeLinux57);
      }
    }
  }

  /** Asks for a receive buffer, and returns the size that the socket then has. */
  static int resizeReceiveBuffer(DatagramChannel channel, int bytes) {
    try {
      channel.config().setReceiveBufferSize(bytes);
    } catch (ChannelException overTheLimit) {
      LOG.debug("a receive buffer of {} bytes was refused", bytes, overTheLimit);
    }
    // Linux reports double, for its own bookkeeping. NIO takes that off again.
    int reported = channel.config().getReceiveBufferSize();
    return channel instanceof EpollDatagramChannel ? reported / 2 : reported;
  }

  private static boolean isIpv6(DatagramChannel channel) {
    return channel.localAddress().getAddress() instanceof Inet6Address;
  }

  private static ChannelOption<Integer> linux(String name, int level, int number) {
    return new IntegerUnixChannelOption("mendcast." + name, level, number);
  }
}
