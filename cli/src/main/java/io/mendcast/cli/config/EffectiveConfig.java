package io.mendcast.cli.config;

import io.mendcast.text.Secrets;
import java.util.ArrayList;
import java.util.List;

/** Writes the settings in effect, each with where it came from. */
public final class EffectiveConfig {
  private EffectiveConfig() {}

  /** Returns the settings in effect, as a config file that gives the same. */
  public static String text(SettingsResolver resolver) {
    ConfigFile file =
        resolver.file().map(ConfigText::read).map(ConfigFile::new).orElseGet(ConfigFile::new);
    List<String> lines = new ArrayList<>();
    boolean hasChannels = !file.channels().isEmpty();
    List<List<ChannelSettings>> byRole = new ArrayList<>();
    for (Role role : Role.all()) {
      List<ChannelSettings> channels = resolver.settings(role, file);
      // Most files are a service's, and their shared keys need not suit a command that nobody runs.
      if (role == Role.SHARE && channels.stream().noneMatch(each -> isSetApart(each, file))) {
        continue;
      }
      channels.forEach(ChannelSettings::checkPartly);
      ConflictCheck.check(channels.stream().filter(each -> each.missing().isEmpty()).toList());
      if (hasChannels && resolver.servesAll(role, file)) {
        addSection(lines, channels.get(0), true);
      } else {
        byRole.add(channels);
      }
    }
    if (hasChannels) {
      byRole.forEach(channels -> addSection(lines, channels.get(0), true));
    }
    for (int i = 0; i < byRole.get(0).size(); i++) {
      List<ChannelSettings> roles = new ArrayList<>();
      for (List<ChannelSettings> channels : byRole) {
        roles.add(channels.get(i));
      }
      if (roles.stream().anyMatch(EffectiveConfig::hasOwnSettings)) {
        roles.removeIf(role -> role.role() != Role.SHARE && !hasOwnSettings(role));
      }
      if (hasChannels) {
        lines.addAll(
            List.of("[[channel]]", "name = " + SettingDefinition.quote(roles.get(0).name()), ""));
      }
      roles.forEach(role -> addSection(lines, role, false));
    }
    return Secrets.hide(String.join("\n", lines));
  }

  /** Tells whether a setting has another value than its default, and for this role alone. */
  private static boolean isSetApart(ChannelSettings settings, ConfigFile file) {
    Role role = settings.role();
    return settings.given().keySet().stream()
        .filter(key -> file.hasInSection(role, key) || Role.having(key).contains(role))
        .anyMatch(key -> !settings.values(key).equals(settings.without(key).values(key)));
  }

  /** Tells whether anything is given that only this role reads. */
  private static boolean hasOwnSettings(ChannelSettings settings) {
    return settings.given().keySet().stream()
        .anyMatch(key -> Role.having(key).equals(List.of(settings.role())));
  }

  /** Where there are channels, process-wide settings stand apart, in sections before them. */
  private static void addSection(List<String> lines, ChannelSettings settings, boolean forProcess) {
    boolean named = !settings.name().isEmpty();
    lines.add("[" + (named && !forProcess ? "channel." : "") + settings.role().name() + "]");
    for (SettingDefinition setting : settings.role().settings().values()) {
      if (named && setting.isSameForAllChannels() != forProcess) {
        continue;
      }
      List<String> values = settings.values(setting);
      if (!values.isEmpty()) {
        String mark = DependentDefault.hasNoSpelling(setting.key(), settings) ? "# " : "";
        String line = mark + Secrets.hide(setting.toml(values));
        lines.add("%-40s # %s".formatted(line, settings.source(setting.key())));
      } else if (settings.missing().contains(setting.key())) {
        lines.add("# " + setting.key() + " is missing, so a flag must give it");
      }
    }
    lines.add("");
  }
}
