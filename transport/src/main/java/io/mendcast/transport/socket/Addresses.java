package io.mendcast.transport.socket;

import com.google.common.net.InetAddresses;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.BindException;
import java.net.DatagramSocket;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;

/** Puts socket addresses in words, and tells whether this host has them. */
public final class Addresses {
  /** 127.0.0.1. Java's own loopback address is ::1 where it is told to prefer IPv6. */
  public static final InetAddress LOOPBACK = InetAddresses.forString("127.0.0.1");

  private Addresses() {}

  /** Returns a port on every local address of a peer's IP version, whichever Java prefers. */
  public static InetSocketAddress wildcard(InetAddress peer, int port) {
    String any = peer instanceof Inet6Address ? "::" : "0.0.0.0";
    return new InetSocketAddress(InetAddresses.forString(any), port);
  }

  /** Returns an address as users write it. */
  public static String format(InetSocketAddress address) {
    return NetUtil.toSocketAddressString(address);
  }

  /** Returns a TCP port of the loopback interface that is free now. */
  public static InetSocketAddress freeOnLoopback() throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, LOOPBACK)) {
      return new InetSocketAddress(LOOPBACK, free.getLocalPort());
    }
  }

  /**
   * Fails if this host could be given the address, and does not have it now. Binding is the test,
   * since an interface lists an IPv6 address for a second or so before it can be used.
   */
  public static void requireLocal(InetAddress host) throws IOException {
    boolean lacksZone =
        host instanceof Inet6Address ipv6 && ipv6.isLinkLocalAddress() && ipv6.getScopeId() == 0;
    if (host.isAnyLocalAddress() || host.isMulticastAddress() || lacksZone) {
      return;
    }
    try {
      new DatagramSocket(0, host).close();
    } catch (BindException notHere) {
      throw new NotReadyException(
          NetUtil.toAddressString(host) + " is not an address of this host");
    }
  }
}
