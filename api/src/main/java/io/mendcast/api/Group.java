package io.mendcast.api;

import static com.google.common.base.Preconditions.checkArgument;

import io.mendcast.protocol.wire.Key;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.transport.Network;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.security.SecureRandom;
import java.util.List;
import java.util.Objects;

/** Where a stream travels: a multicast group on one network interface. It is immutable. */
public final class Group {
  final InetSocketAddress address;
  final NetworkInterface nic;
  final int ttl;
  private final List<Key> keys;

  private Group(InetSocketAddress address, NetworkInterface nic, int ttl, List<Key> keys) {
    this.address = address;
    this.nic = nic;
    this.ttl = ttl;
    this.keys = keys;
  }

  /** Returns a group with no key, whose datagrams cross no router. */
  public static Group of(InetSocketAddress address, NetworkInterface nic) {
    Objects.requireNonNull(nic, "no such network interface");
    checkArgument(
        !address.isUnresolved() && address.getAddress().isMulticastAddress(),
        "%s is not a multicast address; use one from 239.0.0.0 to 239.255.255.255",
        address.getHostString());
    checkArgument(address.getPort() > 0, "a group needs a port, from 1 to 65535");
    return new Group(address, nic, 1, List.of());
  }

  /** Returns this group with a limit of 1 to 255 hops for what is sent to it. */
  public Group withTtl(int hops) {
    checkArgument(hops >= 1 && hops <= 255, "the TTL must be from 1 to 255, not %s", hops);
    return new Group(address, nic, hops, keys);
  }

  /**
   * Returns this group, encrypted and authenticated.
   *
   * @param secret 32 random bytes; in a key file, the hex digits after {@code current}
   */
  public Group withKey(byte[] secret) {
    return new Group(address, nic, ttl, List.of(new Key(secret)));
  }

  @Override
  public String toString() {
    return Network.format(address) + " on " + nic.getName();
  }

  /** Returns a new wire, for an engine that starts now. */
  Wire wire() {
    return keys.isEmpty()
        ? Wire.plain()
        : Wire.sealed(() -> keys, new SecureRandom()::nextLong, System::currentTimeMillis);
  }

  /** Returns an address for a socket that talks to the group's hosts, and on loopback no others. */
  InetSocketAddress anyPort() throws IOException {
    InetAddress kind = address.getAddress();
    InetAddress own =
        nic.inetAddresses()
            .filter(each -> each.getClass() == kind.getClass())
            .findFirst()
            .orElseThrow(() -> new IOException(nic.getName() + " has no address for " + this));
    return new InetSocketAddress(
        nic.isLoopback() ? own : InetAddress.getByAddress(new byte[kind.getAddress().length]), 0);
  }
}
