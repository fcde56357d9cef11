package io.mendcast.cli;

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
      for (String key : List.of("output", "stats-json")) {
        for (String value : channel.values(key)) {
          Endpoint to = Endpoint.output(value);
          Object what = to instanceof Endpoint.File f ? f.path().toAbsolutePath().normalize() : to;
          clashes.claim(what, channel, key, value);
        }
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
