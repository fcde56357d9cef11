package io.mendcast.cli.options;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.mendcast.cli.values.HostNames;
import io.mendcast.cli.values.NameConverter;
import io.mendcast.cli.values.Values;
import io.mendcast.discovery.Announcement;
import io.mendcast.discovery.FoundStream;
import io.mendcast.discovery.Search;
import io.mendcast.discovery.StreamName;
import io.mendcast.runtime.channel.NetworkWait;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.text.Failure;
import io.mendcast.transport.endpoint.GroupSettings;
import io.mendcast.transport.endpoint.Interfaces;
import io.mendcast.transport.endpoint.PathList;
import io.mendcast.transport.socket.Addresses;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The settings that say where the stream travels, which sender and receiver share. */
final class GroupOptions {
  private static final int MAX_TTL = 255;
  private static final int MAX_DSCP = 63;

  /** How long a receiver looks for its name, before it says that it waits. */
  private static final Duration SEARCH_TIME = Duration.ofSeconds(4);

  @Option(
      names = "--group",
      required = true,
      paramLabel = "GROUP:PORT",
      description = "The multicast group, such as 239.1.1.1:5000, or one receiver's address.")
  private @Nullable InetSocketAddress group;

  @Option(
      names = "--name",
      paramLabel = "TEXT",
      converter = NameConverter.class,
      description =
          "The stream's name, which a sender announces. It can stand in for --group: a sender then"
              + " picks one, and a receiver finds it.")
  private @Nullable String name;

  @Option(
      names = "--interface",
      paramLabel = "NAME",
      description =
          "The group's network interface, by name or address, or A,B for two paths."
              + " Default: by its route.")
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

  private String channelName = "";
  private @Nullable FoundStream found;

  void setChannelName(String channelName) {
    this.channelName = channelName;
  }

  /** Returns the group, and fails if any of these settings is wrong. */
  InetSocketAddress checkedAddress() {
    InetSocketAddress group = address();
    if (group.getAddress().getHostAddress().equals("255.255.255.255")) {
      throw Failure.usage(
          "--group %s is a broadcast address; use a group from 239.0.0.0 to 239.255.255.255, or one receiver's address"
              .formatted(Addresses.format(group)));
    }
    if (source != null && (!isPeer(source) || source.isAnyLocalAddress())) {
      throw Failure.usage(
          "--source %s cannot send to the group; give a unicast address of its IP version"
              .formatted(source.getHostAddress()));
    }
    checkAllButAddresses();
    return group;
  }

  /** The same for a sender. Only a receiver can take the port of all its addresses as its group. */
  InetSocketAddress checkedDestination() {
    InetSocketAddress to = checkedAddress();
    if (to.getAddress().isAnyLocalAddress()) {
      throw Failure.usage(
          "--group %s names no host; give a group such as 239.1.1.1:5000, or the receiver's address"
              .formatted(Addresses.format(to)));
    }
    return to;
  }

  void checkAllButAddresses() {
    PathList.parse(interfaceName);
    if (ttl < 1 || ttl > MAX_TTL) {
      throw Failure.usage("--ttl must be from 1 to " + MAX_TTL);
    }
    if (dscp < 0 || dscp > MAX_DSCP) {
      throw Failure.usage("--dscp must be from 0 to " + MAX_DSCP);
    }
    keys.check();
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
    return new GroupSettings(checkedAddress(), via(found), source, ttl, dscp);
  }

  /** Returns where a stream travels that was found. */
  GroupSettings settingsFor(FoundStream stream) {
    Announcement announced = stream.announcement();
    return new GroupSettings(
        announced.group(), via(stream), source != null ? source : announced.source(), ttl, dscp);
  }

  /** Returns how many paths {@code --interface} names. */
  int paths() {
    return PathList.parse(interfaceName) instanceof PathList list ? list.names().size() : 1;
  }

  /** Opens a search on the interfaces of these settings. */
  Search search() throws IOException {
    return Search.on(interfaceName);
  }

  /** Returns {@code --name}, if it is given. */
  Optional<String> name() {
    return Optional.ofNullable(name);
  }

  /** Returns what a sender announces, if it has a name. */
  Optional<Announcement> announcement() {
    return Optional.ofNullable(name)
        .map(given -> new Announcement(streamName(), address(), source, keys.isGiven()));
  }

  /** Returns what a receiver's player calls the stream, which may be empty. */
  String title() {
    if (!channelName.isEmpty()) {
      return StreamName.plain(channelName);
    }
    return found != null ? found.name().toString() : requireNonNullElse(name, "");
  }

  /** Tells whether no group is stated, so that a sender picks one and a receiver must find it. */
  boolean hasOnlyName() {
    return group == null;
  }

  /** Takes the group from the announcement of the name, and waits for one. */
  void find() throws IOException, InterruptedException {
    String wanted = streamName().toString();
    try (Search search = search()) {
      List<FoundStream> streams = search.find(wanted, SEARCH_TIME);
      while (streams.isEmpty()) {
        NetworkWait.stillLacking(search.explainNothing(wanted));
        streams = search.find(wanted, SEARCH_TIME);
      }
      StreamName first = streams.get(0).name();
      if (!streams.stream().allMatch(each -> each.name().is(first.toString()))) {
        throw Failure.usage(
            "--name \"%s\" fits %d streams; give a whole name, such as \"%s\""
                .formatted(wanted, streams.size(), first));
      }
      found = streams.get(0);
    }
    group = found.announcement().group();
    source = source != null ? source : found.announcement().source();
  }

  /** Returns what {@link #find} has found. */
  Optional<FoundStream> found() {
    return Optional.ofNullable(found);
  }

  WireFactory wires() {
    return keys.wires();
  }

  private Interfaces.Selector via(@Nullable FoundStream stream) {
    return stream != null && interfaceName == null ? stream.via() : PathList.parse(interfaceName);
  }

  private StreamName streamName() {
    return new StreamName(requireNonNull(name), channelName);
  }

  private InetSocketAddress address() {
    return group != null ? group : streamName().defaultGroup();
  }

  private boolean isPeer(InetAddress host) {
    return !host.isMulticastAddress() && host.getClass() == address().getAddress().getClass();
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
