package io.mendcast.discovery;

import java.math.BigInteger;
import java.net.InetAddress;
import java.net.InterfaceAddress;
import java.net.NetworkInterface;

/** Tells which interface a host is on. */
final class Subnets {
  private Subnets() {}

  /** Tells whether a host's address is in one of an interface's subnets. */
  static boolean contain(NetworkInterface nic, InetAddress host) {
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
