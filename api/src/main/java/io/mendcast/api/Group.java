package io.mendcast.api;

import static com.google.common.base.Preconditions.checkArgument;

import io.mendcast.protocol.wire.Key;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.transport.endpoint.GroupSettings;
import io.mendcast.transport.socket.Addresses;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.util.List;
import java.util.Objects;

/** Where a stream travels: a multicast group on one network interface. It is immutable. */
public final class Group {
  private final InetSocketAddress address;
  private final NetworkInterface nic;
  private final int ttl;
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
    return Addresses.format(address) + " on " + nic.getName();
  }

  GroupSettings settings() {
    return GroupSettings.on(address, nic, ttl);
  }

  WireFactory wires() {
    return keys.isEmpty() ? WireFactory.PLAIN : WireFactory.sealed(() -> keys);
  }
}
