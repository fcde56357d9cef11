package io.mendcast.cli.options;

import io.mendcast.cli.values.HostNames;
import io.mendcast.cli.values.Values;
import io.mendcast.runtime.Failure;
import io.mendcast.runtime.GroupSettings;
import io.mendcast.runtime.Interfaces;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.transport.socket.Addresses;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The settings that say where the stream travels, which sender and receiver share. */
@SuppressWarnings("NullAway.Init") // picocli fills in required options.
final class GroupOptions {
  private static final int MAX_TTL = 255;
  private static final int MAX_DSCP = 63;

  @Option(
      names = "--group",
      required = true,
      paramLabel = "GROUP:PORT",
      description = "The multicast group, such as 239.1.1.1:5000.")
  private InetSocketAddress group;

  @Option(
      names = "--interface",
      paramLabel = "NAME",
      description = "The group's network interface, by name or address. Default: by its route.")
  private @Nullable String interfaceName;

  @Option(
      names = "--source",
      paramLabel = "ADDRESS",
      converter = SourceConverter.class,
      description =
          "The sender's address: receivers join for it alone (source-specific multicast).")
  private @Nullable InetAddress source;

  @Option(
      names = "--ttl",
      defaultValue = "1",
      paramLabel = "HOPS",
      description = "Of what goes to a group. Default: 1, which crosses no router.")
  private int ttl;

  @Option(
      names = "--dscp",
      defaultValue = "0",
      paramLabel = "CODE",
      description = "The traffic class of what is sent, 0 to 63, such as 34 for AF41. Default: 0.")
  private int dscp;

  @Mixin private final KeyOptions keys = new KeyOptions();

  /** Returns the group, and fails if any of these settings is wrong. */
  InetSocketAddress checkedAddress() {
    if (!group.getAddress().isMulticastAddress()) {
      throw Failure.usage(
          "--group %s is not a multicast address; use one from 239.0.0.0 to 239.255.255.255"
              .formatted(Addresses.format(group)));
    }
    if (ttl < 1 || ttl > MAX_TTL) {
      throw Failure.usage("--ttl must be from 1 to " + MAX_TTL);
    }
    if (dscp < 0 || dscp > MAX_DSCP) {
      throw Failure.usage("--dscp must be from 0 to " + MAX_DSCP);
    }
    if (source != null && (!isPeer(source) || source.isAnyLocalAddress())) {
      throw Failure.usage(
          "--source %s cannot send to the group; give a unicast address of its IP version"
              .formatted(source.getHostAddress()));
    }
    keys.check();
    return group;
  }

  /** Fails unless reports on the group's stream can travel to or from the address. */
  void requirePeer(String option, InetSocketAddress address) {
    if (!isPeer(address.getAddress())) {
      throw Failure.usage(
          "%s %s cannot take reports; give a unicast address of the group's IP version"
              .formatted(option, Addresses.format(address)));
    }
  }

  GroupSettings settings() {
    return new GroupSettings(checkedAddress(), Interfaces.byName(interfaceName), source, ttl, dscp);
  }

  WireFactory wires() {
    return keys.wires();
  }

  private boolean isPeer(InetAddress host) {
    return !host.isMulticastAddress() && host.getClass() == group.getAddress().getClass();
  }

  static final class SourceConverter implements ITypeConverter<InetAddress> {
    @Override
    public InetAddress convert(String text) {
      if (text.isBlank()) {
        throw Values.refuse(text, "is empty; give the sender's address");
      }
      return HostNames.find(text.strip())
          .orElseThrow(
              () ->
                  Values.refuse(
                      text, "is not a host; give an address with no port, like 10.0.0.5"));
    }
  }
}
