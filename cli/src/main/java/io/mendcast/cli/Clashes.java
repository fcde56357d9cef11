package io.mendcast.cli;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Finds what two channels, or two outputs, would both use and only one can. */
final class Clashes {
  private final Map<Object, ChannelSettings> owners = new HashMap<>();

  private Clashes() {}

  /** Fails on the first clash among channels whose values have been checked. */
  static void check(List<ChannelSettings> channels) {
    Clashes clashes = new Clashes();
    for (ChannelSettings channel : channels) {
      for (String output : channel.values("output")) {
        Endpoint to = Endpoint.output(output);
        Object what = to instanceof Endpoint.File file ? identity(file.path()) : to;
        clashes.claim(what, channel, "output", output);
      }
      for (String file : channel.values("stats-json")) {
        clashes.claim(identity(Path.of(file)), channel, "stats-json", file);
      }
      for (String input : channel.values("input")) {
        if (input.equals("-")) {
          clashes.claim(input, channel, "input", input);
        }
        for (String group : channel.values("group")) {
          Object link =
              List.of(Values.address(group), channel.values("interface"), channel.values("source"));
          clashes.claim(link, channel, "group", group);
        }
      }
    }
  }

  private static Path identity(Path file) {
    return file.toAbsolutePath().normalize();
  }

  private void claim(Object what, ChannelSettings channel, String key, String value) {
    ChannelSettings owner = owners.put(what, channel);
    Given said = channel.given().get(key);
    if (owner != null && said != null) {
      throw said.refuse(
          owner.name().equals(channel.name())
              ? "--%s %s is used twice; name another".formatted(key, value)
              : "--%s %s is used by the channels %s and %s; give each its own"
                  .formatted(key, value, owner.name(), channel.name()));
    }
  }
}
