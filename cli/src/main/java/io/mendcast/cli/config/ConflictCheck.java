package io.mendcast.cli.config;

import io.mendcast.cli.values.EndpointParser;
import io.mendcast.cli.values.HostNames;
import io.mendcast.cli.values.Values;
import io.mendcast.transport.endpoint.Endpoint;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Finds what two channels, or two outputs, would both use and only one can. */
public final class ConflictCheck {
  private final Map<Object, ChannelSettings> owners = new HashMap<>();

  private ConflictCheck() {}

  /** Fails on the first conflict among channels whose values have been checked. */
  public static void check(List<ChannelSettings> channels) {
    ConflictCheck conflicts = new ConflictCheck();
    for (ChannelSettings channel : channels) {
      for (String output : channel.values("output")) {
        Object to = readOrKeep(output, EndpointParser::output);
        conflicts.claim(destination(to, channel), channel, "output", output);
      }
      for (String file : channel.values("stats-json")) {
        conflicts.claim(identity(Path.of(file)), channel, "stats-json", file);
      }
      if (!channel.values("input").isEmpty()) {
        for (String group : channel.values("group")) {
          Object link =
              List.of(
                  readOrKeep(group, Values::address),
                  channel.values("interface"),
                  channel.values("source"));
          conflicts.claim(link, channel, "group", group);
        }
      }
    }
  }

  /** A value whose host does not resolve yet is compared as it is written. */
  private static Object readOrKeep(String value, Function<String, Object> reader) {
    try {
      return reader.apply(value);
    } catch (HostNames.Unresolved e) {
      return value;
    }
  }

  /** Channels may share a web output. Of a UDP URL's options, only the interface matters. */
  private static Object destination(Object output, ChannelSettings channel) {
    if (output instanceof Endpoint.Web web && web.folder().isEmpty()) {
      return List.of(web, channel.name());
    }
    if (output instanceof Endpoint.Udp udp) {
      return List.of(udp.address(), udp.rtp(), Optional.ofNullable(udp.options().interfaceName()));
    }
    return output instanceof Endpoint.File file ? identity(file.path()) : output;
  }

  private static Path identity(Path file) {
    return file.toAbsolutePath().normalize();
  }

  private void claim(Object what, ChannelSettings channel, String key, String value) {
    ChannelSettings owner = owners.put(what, channel);
    SettingValue said = channel.given().get(key);
    if (owner != null && said != null) {
      throw said.refuse(
          owner.name().equals(channel.name())
              ? "--%s %s is used twice; name another".formatted(key, value)
              : "--%s %s is used by the channels %s and %s; give each its own"
                  .formatted(key, value, owner.name(), channel.name()));
    }
  }
}
