package io.mendcast.discovery;

import com.google.common.net.InetAddresses;
import io.mendcast.transport.dns.DnsMessage;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.SystemErrors;
import java.io.IOException;
import java.math.BigInteger;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.InterfaceAddress;
import java.net.NetworkInterface;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.List;
import java.util.function.BiConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends and receives multicast DNS on one interface, in one IP version. */
record MdnsSocket(DatagramChannel channel, NetworkInterface nic, InetSocketAddress group)
    implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(MdnsSocket.class);

  static final int PORT = 5353;
  static final InetSocketAddress IPV4 =
      new InetSocketAddress(InetAddresses.forString("224.0.0.251"), PORT);
  static final InetSocketAddress IPV6 =
      new InetSocketAddress(InetAddresses.forString("ff02::fb"), PORT);

  /**
   * Opens one that hears the group on port 5353, or with port 0, only the replies to its queries.
   */
  static MdnsSocket open(NetworkInterface nic, InetSocketAddress group, int port)
      throws IOException {
    DatagramChannel channel;
    try {
      channel =
          DatagramChannel.open(
              group.getAddress() instanceof Inet4Address
                  ? StandardProtocolFamily.INET
                  : StandardProtocolFamily.INET6);
    } catch (UnsupportedOperationException e) {
      throw new IOException("Java started without IPv6", e);
    }
    try {
      channel.setOption(StandardSocketOptions.SO_REUSEADDR, port == PORT);
      channel.setOption(StandardSocketOptions.IP_MULTICAST_IF, nic);
      channel.setOption(StandardSocketOptions.IP_MULTICAST_TTL, 255); // RFC 6762, section 11.
      channel.bind(Addresses.wildcard(group.getAddress(), port));
      channel.configureBlocking(false);
      if (port == PORT) {
        channel.join(group.getAddress(), nic);
      }
      return new MdnsSocket(channel, nic, group);
    } catch (IOException e) {
      channel.close();
      throw new IOException("UDP port " + PORT + ": " + SystemErrors.reason(e), e);
    }
  }

  /** Has the selector run {@code onReadable}, which is the attachment of its key. */
  void register(Selector selector, Runnable onReadable) throws IOException {
    channel.register(selector, SelectionKey.OP_READ, onReadable);
  }

  /** Sends a message to the group. It is lost if that fails, as it may be on the way. */
  void multicast(DnsMessage message) {
    send(message, group);
  }

  void send(DnsMessage message, InetSocketAddress to) {
    try {
      channel.send(message.write(), to);
    } catch (IOException e) {
      LOG.debug("cannot send on {}: {}", nic.getName(), SystemErrors.reason(e));
    }
  }

  /** Hands over the next message, if there is one, unless it is from another of these links. */
  void receive(List<NetworkInterface> links, BiConsumer<DnsMessage, InetSocketAddress> handler) {
    ByteBuffer buffer = ByteBuffer.allocate(DnsMessage.MAX_BYTES);
    try {
      if (channel.receive(buffer) instanceof InetSocketAddress from
          && !isFromAnotherLink(from.getAddress(), nic, links)) {
        DnsMessage.read(buffer.flip()).ifPresent(message -> handler.accept(message, from));
      }
    } catch (IOException e) {
      LOG.debug("cannot listen on {}: {}", nic.getName(), SystemErrors.reason(e));
    }
  }

  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException e) {
      LOG.debug("cannot close a socket on {}: {}", nic.getName(), SystemErrors.reason(e));
    }
  }

  /**
   * A socket may hear a group on every interface that any socket has joined it on. An IPv4 host
   * outside the subnet still counts, unless it is in that of another link which is searched.
   */
  static boolean isFromAnotherLink(
      InetAddress from, NetworkInterface nic, List<NetworkInterface> searched) {
    if (!(from instanceof Inet6Address ipv6)) {
      return !isOn(nic, from) && searched.stream().anyMatch(other -> isOn(other, from));
    }
    return ipv6.getScopeId() == 0 ? !isOn(nic, from) : ipv6.getScopeId() != nic.getIndex();
  }

  /** Tells whether a host's address is in one of an interface's subnets. */
  static boolean isOn(NetworkInterface nic, InetAddress host) {
    return nic.getInterfaceAddresses().stream().anyMatch(own -> isIn(own, host));
  }

  private static boolean isIn(InterfaceAddress subnet, InetAddress host) {
    byte[] own = subnet.getAddress().getAddress();
    byte[] other = host.getAddress();
    int differingBits = new BigInteger(1, own).xor(new BigInteger(1, other)).bitLength();
    return own.length == other.length
        && differingBits <= 8 * own.length - subnet.getNetworkPrefixLength();
  }
}
