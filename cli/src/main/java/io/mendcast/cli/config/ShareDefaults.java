package io.mendcast.cli.config;

import io.mendcast.cli.values.ThisHost;
import java.util.List;
import java.util.Map;

/** Gives a shared stream this host's name, so that viewers find it though it was given none. */
final class ShareDefaults {
  private ShareDefaults() {}

  static void addTo(Map<String, SettingValue> given) {
    given.computeIfAbsent(
        "name",
        key ->
            new SettingValue(
                List.of(ThisHost.name().orElse("Shared screen")),
                SettingValue.Kind.FLAG,
                "this host's name"));
  }
}
