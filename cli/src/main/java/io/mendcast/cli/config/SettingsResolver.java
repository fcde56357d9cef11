package io.mendcast.cli.config;

import com.google.common.base.Splitter;
import io.mendcast.cli.options.ConfigOptions;
import io.mendcast.cli.values.Values;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.ParseResult;

/**
 * Flags and variables, which stay as they are while a process runs, and how they combine with a
 * config file: flags beat variables, which beat a channel, which beats the top of the file.
 */
public final class SettingsResolver {
  private static final Logger LOG = LoggerFactory.getLogger(SettingsResolver.class);

  private final Map<String, SettingValue> flags = new HashMap<>();
  private final Map<String, String> variables;

  /** Takes the flags from the whole command line, before the command's name too. */
  public SettingsResolver(ParseResult parsed, Map<String, String> variables) {
    this.variables = variables;
    for (ParseResult part = parsed; part != null; part = part.subcommand()) {
      for (OptionSpec option : part.matchedOptions()) {
        SettingDefinition setting = new SettingDefinition(option);
        List<String> values =
            setting.isSwitch()
                ? List.of(String.valueOf(option.<Object>getValue()))
                : option.stringValues();
        flags.put(
            setting.key(), new SettingValue(values, SettingValue.Kind.FLAG, option.longestName()));
      }
      for (PositionalParamSpec word : part.matchedPositionals()) {
        // A word without a flag gives the setting that its label names.
        String key = word.paramLabel().toLowerCase(Locale.ROOT);
        SettingValue said =
            new SettingValue(word.stringValues(), SettingValue.Kind.FLAG, "--" + key);
        if (flags.put(key, said) != null) {
          throw said.refuse(
              "--%s and %s say the same; leave one out".formatted(key, word.paramLabel()));
        }
      }
    }
  }

  /**
   * Only warns, since others set such variables too: Kubernetes does, for a service named mendcast.
   */
  public void warnOfUnknownVariables() {
    List<String> ours =
        variables.keySet().stream()
            .filter(v -> v.startsWith(SettingDefinition.VARIABLE_PREFIX))
            .toList();
    if (ours.isEmpty()) {
      return;
    }
    Set<String> keys = Role.allKeys();
    keys.addAll(ConfigOptions.KEYS);
    for (String variable : ours) {
      if (keys.stream().map(SettingDefinition::variable).noneMatch(variable::equals)) {
        String key =
            variable.substring(SettingDefinition.VARIABLE_PREFIX.length()).replace('_', '-');
        LOG.warn(
            "{} is not a setting, and is ignored{}",
            variable,
            Suggestion.nearest(key.toLowerCase(Locale.ROOT), keys)
                .map(near -> "; did you mean " + SettingDefinition.variable(near) + "?")
                .orElse(""));
      }
    }
  }

  /** Returns the config file that a flag or a variable names, if one does. */
  public Optional<Path> file() {
    return outsideTheFile(ConfigOptions.CONFIG, false)
        .map(
            said -> {
              try {
                return Path.of(said.values().get(0));
              } catch (InvalidPathException e) {
                throw said.refuse("--config is not a valid path here; check the locale");
              }
            });
  }

  /** Returns a role's settings for each chosen channel, or for the one stream of a plain file. */
  public List<ChannelSettings> settings(Role role, ConfigFile file) {
    List<ChannelSettings> all = new ArrayList<>();
    for (ConfigFile.Scope channel :
        servesAll(role, file) ? List.of(ConfigFile.Scope.empty("", false)) : chosen(file)) {
      Map<String, SettingValue> given = file.top().of(role);
      given.putAll(channel.of(role));
      given.keySet().retainAll(role.settings().keySet());
      role.settings()
          .forEach(
              (key, setting) ->
                  outsideTheFile(key, setting.option().isMultiValue())
                      .ifPresent(said -> given.put(key, said)));
      PreparedDefaults.addTo(given);
      if (role == Role.SHARE) {
        ShareDefaults.addTo(given);
      }

      all.add(new ChannelSettings(role, channel.name(), channel.numbered(), given));
    }
    return all;
  }

  /**
   * Returns those of {@link #settings} that the role runs. If none is meant for the role, it
   * returns them all, so that they fail and name what they lack.
   */
  public List<ChannelSettings> runnable(Role role, ConfigFile file) {
    List<ChannelSettings> all = settings(role, file);
    List<ChannelSettings> meant = all.stream().filter(ChannelSettings::isMeantForItsRole).toList();
    return meant.isEmpty() ? all : meant;
  }

  /**
   * Tells whether {@code all} holds for the whole process. It then takes the place of the file's
   * channels, which may be those that the senders read.
   */
  public boolean servesAll(Role role, ConfigFile file) {
    SettingValue said =
        outsideTheFile(ChannelSettings.ALL, false)
            .orElse(file.top().of(role).get(ChannelSettings.ALL));
    return said != null
        && outsideTheFile(ConfigOptions.CHANNEL, true).isEmpty()
        && new ChannelSettings(role, "", false, Map.of(ChannelSettings.ALL, said)).servesAll();
  }

  private List<ConfigFile.Scope> chosen(ConfigFile file) {
    SettingValue wanted = outsideTheFile(ConfigOptions.CHANNEL, true).orElse(null);
    if (wanted == null) {
      return file.channels().isEmpty()
          ? List.of(ConfigFile.Scope.empty("", false))
          : file.channels();
    }
    String known =
        file.channels().stream().map(ConfigFile.Scope::name).collect(Collectors.joining(", "));
    String next = known.isEmpty() ? "give a --config with [[channel]]" : "choose from " + known;
    return wanted.values().stream()
        .map(
            name ->
                file.channels().stream()
                    .filter(channel -> channel.name().equalsIgnoreCase(name))
                    .findFirst()
                    .orElseThrow(
                        () -> wanted.refuse("--channel \"" + name + "\" is unknown; " + next)))
        .distinct()
        .toList();
  }

  private Optional<SettingValue> outsideTheFile(String key, boolean isList) {
    if (flags.containsKey(key)) {
      return Optional.of(flags.get(key));
    }
    String variable = SettingDefinition.variable(key);
    String text = Values.trim(variables.getOrDefault(variable, ""));
    List<String> values = isList ? Splitter.on(',').trimResults().splitToList(text) : List.of(text);
    return text.isEmpty()
        ? Optional.empty()
        : Optional.of(new SettingValue(values, SettingValue.Kind.VARIABLE, variable));
  }
}
