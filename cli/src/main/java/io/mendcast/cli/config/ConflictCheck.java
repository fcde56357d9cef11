package io.mendcast.cli.config;

import io.mendcast.cli.values.EndpointParser;
import io.mendcast.cli.values.Values;
import io.mendcast.runtime.Endpoint;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Finds what two channels, or two outputs, would both use and only one can. */
public final class ConflictCheck {
  private final Map<Object, ChannelSettings> owners = new HashMap<>();

  private ConflictCheck() {}

  /** Fails on the first conflict among channels whose values have been checked. */
  public static void check(List<ChannelSettings> channels) {
    ConflictCheck conflicts = new ConflictCheck();
    for (ChannelSettings channel : channels) {
      for (String output : channel.values("output")) {
        Endpoint to = EndpointParser.output(output);
        Object what = to instanceof Endpoint.File file ? identity(file.path()) : to;
        conflicts.claim(what, channel, "output", output);
      }
      for (String file : channel.values("stats-json")) {
        conflicts.claim(identity(Path.of(file)), channel, "stats-json", file);
      }
      for (String input : channel.values("input")) {
        if (input.equals("-")) {
          conflicts.claim(input, channel, "input", input);
        }
        for (String group : channel.values("group")) {
          Object link =
              List.of(Values.address(group), channel.values("interface"), channel.values("source"));
          conflicts.claim(link, channel, "group", group);
        }
      }
    }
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
