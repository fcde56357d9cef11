package io.mendcast.cli.config;

import static java.util.Objects.requireNonNull;

import java.util.List;

/** Writes the commented reference file from the options that declare the settings. */
public final class ConfigReference {
  private static final String HEAD =
      """
      # Mendcast's settings, for every role. Take the # off a line to set it; a value in capitals
      # stands for your own, and any other is the default. Flags beat MENDCAST_* variables, which
      # beat this file. Live settings take effect when it is saved, and the others at the next start.
      # Check it with: mendcast config --config FILE
      """;

  private static final String CHANNELS =
      """

      # For many streams in one process, give each a [[channel]] with what is its own. A role runs
      # the channels that have what it needs: send those with an input, receive those with an output.
      # [[channel]]
      # name = "news"
      # group = "239.1.1.1:5000"
      # input = "udp://:1234"
      # output = ["http://:8080/news"]
      """;

  private ConfigReference() {}

  public static String text() {
    StringBuilder text = new StringBuilder(HEAD);
    for (String key : Role.allKeys()) {
      if (isShared(key)) {
        describe(text, setting(Role.having(key).get(0), key));
      }
    }
    for (Role role : Role.all()) {
      text.append("\n[").append(role.name()).append("]\n");
      if (role == Role.SHARE) {
        text.append(
            "\n# It also takes the keys of [send], but for those of an input and of --encode.\n");
      }
      role.settings().values().stream()
          .filter(setting -> !isShared(setting.key()) && Role.having(setting.key()).contains(role))
          .forEach(setting -> describe(text, setting));
    }
    return text + CHANNELS;
  }

  /** Roles share a key if they share its declaration, and not only its name. */
  private static boolean isShared(String key) {
    List<Role> roles = Role.having(key);
    return roles.size() > 1
        && roles.stream().map(role -> setting(role, key).option().userObject()).distinct().count()
            == 1;
  }

  private static SettingDefinition setting(Role role, String key) {
    return requireNonNull(role.settings().get(key));
  }

  private static void describe(StringBuilder text, SettingDefinition setting) {
    String words = String.join(" ", setting.option().description());
    List<String> defaults = setting.defaults();
    if (!defaults.isEmpty()) {
      words = words.replace(" Default: " + defaults.get(0) + ".", "");
    }
    words += setting.option().required() ? " Required." : setting.isReloadable() ? " Live." : "";
    List<String> value = defaults.isEmpty() ? List.of(setting.option().paramLabel()) : defaults;
    text.append("\n")
        .append((words + " ").replaceAll("(.{1,96}) ", "# $1\n"))
        .append("# ")
        .append(setting.toml(value))
        .append("\n");
  }
}
