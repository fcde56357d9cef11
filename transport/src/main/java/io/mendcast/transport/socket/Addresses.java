package io.mendcast.transport.socket;

import io.netty.util.NetUtil;
import java.net.InetSocketAddress;

/** Puts socket addresses in words. */
public final class Addresses {
  private Addresses() {}

  /** Returns an address as users write it. */
  public static String format(InetSocketAddress address) {
    return NetUtil.toSocketAddressString(address);
  }
}
