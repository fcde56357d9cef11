package io.mendcast.transport.socket;

import java.io.File;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.nio.file.Files;

/** The largest IP packet that an interface carries. */
public final class Mtu {
  private static final int UNKNOWN = Integer.MAX_VALUE;

  private Mtu() {}

  /** Returns the MTU for {@code kind}'s IP version, or the largest int if the system won't say. */
  public static int of(NetworkInterface nic, InetAddress kind) {
    try {
      int mtu = nic.getMTU();
      // On Linux, a router's advertisement may lower it for IPv6 alone.
      File forIpv6 = new File("/proc/sys/net/ipv6/conf/" + nic.getName() + "/mtu");
      if (kind instanceof Inet6Address && forIpv6.canRead()) {
        mtu = Math.min(mtu, Integer.parseInt(Files.readAllLines(forIpv6.toPath()).get(0).strip()));
      }
      return mtu > 0 ? mtu : UNKNOWN;
    } catch (IOException removedMeanwhile) {
      return UNKNOWN;
    }
  }

  /** Returns what the headers of IP and UDP take of each packet to an address. */
  public static int headerBytes(InetAddress to) {
    return to instanceof Inet6Address ? 48 : 28;
  }
}
