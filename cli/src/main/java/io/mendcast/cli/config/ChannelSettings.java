package io.mendcast.cli.config;

import static java.util.Objects.requireNonNull;

import io.mendcast.cli.options.RoleOptions;
import io.mendcast.cli.values.HostNames;
import io.mendcast.text.Failure;
import io.mendcast.text.Secrets;
import io.mendcast.transport.socket.NotReadyException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.TypeConversionException;

/**
 * The settings in effect for one channel in one role, and where each came from. They reach the
 * options as flags would, so every source is read and checked by the same code.
 *
 * @param numbered whether the file gives it no name, so that it is called by a number
 * @param given by key; a setting that is not here has its default
 */
public record ChannelSettings(
    Role role, String name, boolean numbered, Map<String, SettingValue> given) {
  static final String ALL = "all";
  static final String STATUS = "status";
  private static final String KEY_FILE = "key-file";

  /** What speaks of one stream, and so makes no sense for all that are announced. */
  private static final List<String> NOT_WITH_ALL =
      List.of(
          "group",
          "sent-to",
          "feedback",
          "proxy-listen",
          "exit-on-end",
          "stats-json",
          "number",
          "guide-id");

  /**
   * The options, filled in.
   *
   * @param whole false if values were left out, since they name hosts that do not resolve now
   */
  public record Parsed(RoleOptions options, LogOptions log, boolean whole) {}

  /** A value of a setting names a host that does not resolve now. */
  private static final class UnresolvedValue extends Exception {
    private static final long serialVersionUID = 1;

    final String key;
    final String value;
    final HostNames.Unresolved reason;

    UnresolvedValue(String key, String value, HostNames.Unresolved reason) {
      super(reason);
      this.key = key;
      this.value = value;
      this.reason = reason;
    }
  }

  /** Returns the values of a setting in their one spelling, or nothing if it is not set. */
  List<String> values(SettingDefinition setting) {
    SettingValue said = given.get(setting.key());
    if (said == null) {
      return DependentDefault.of(setting.key(), this)
          .map(shown -> List.of(shown.value()))
          .orElseGet(setting::defaults);
    }
    String flag = setting.option().longestName();
    if (said.values().size() > 1 && setting.key().equals("interface")) {
      return List.of(String.join(",", said.values()));
    }
    if (said.values().size() != 1 && !setting.option().isMultiValue()) {
      throw said.refuse(flag + " takes one value, not a list");
    }
    try {
      return said.values().stream().map(setting::canonical).toList();
    } catch (TypeConversionException e) {
      throw said.refuse(flag + " " + e.getMessage());
    }
  }

  List<String> values(String key) {
    SettingDefinition setting = role.settings().get(key);
    return setting == null ? List.of() : values(setting);
  }

  boolean states(String key) {
    return given.containsKey(key);
  }

  /** Returns where the value of a setting comes from. */
  String source(String key) {
    SettingValue said = given.get(key);
    return said != null
        ? said.where()
        : "default"
            + DependentDefault.of(key, this).map(shown -> " with " + shown.cause()).orElse("");
  }

  /**
   * Returns the keys that the role needs and nothing gives. A name stands in for a group, a
   * recording for an output, and {@code all} for both.
   */
  public List<String> missing() {
    return role.settings().values().stream()
        .filter(setting -> setting.option().required() && values(setting).isEmpty())
        .map(SettingDefinition::key)
        .filter(key -> !servesAll())
        .filter(key -> !key.equals("group") || values("name").isEmpty())
        .filter(key -> !key.equals("output") || values("record").isEmpty())
        .toList();
  }

  /** Tells whether it stands for all the streams that are announced. */
  boolean servesAll() {
    return values(ALL).contains("true");
  }

  ChannelSettings renamed(String other) {
    return new ChannelSettings(role, other, numbered, given);
  }

  /** Tells whether it has what only this role needs, as a sender does an input. */
  public boolean isMeantForItsRole() {
    return missing().stream().allMatch(key -> Role.having(key).size() > 1);
  }

  /** Returns the settings that differ in another version of this channel. */
  List<SettingDefinition> differences(ChannelSettings other) {
    return role.settings().values().stream().filter(setting -> differs(setting, other)).toList();
  }

  private boolean differs(SettingDefinition setting, ChannelSettings other) {
    String key = setting.key();
    return !values(setting).equals(other.values(setting))
        || (DependentDefault.countsIfStated(key) && states(key) != other.states(key));
  }

  /** Returns these settings with the reloadable ones of a newer version. */
  ChannelSettings withReloadableFrom(ChannelSettings newer) {
    Map<String, SettingValue> mixed = new HashMap<>();
    role.settings()
        .forEach(
            (key, setting) ->
                mixed.compute(
                    key, (k, none) -> (setting.isReloadable() ? newer : this).given.get(key)));
    return new ChannelSettings(role, name, numbered, mixed);
  }

  ChannelSettings without(String key) {
    Map<String, SettingValue> rest = new HashMap<>(given);
    rest.remove(key);
    return new ChannelSettings(role, name, numbered, rest);
  }

  /**
   * Returns the options, checked as far as their hosts resolve, or fails with the place of what is
   * wrong or missing.
   */
  public Parsed parse() {
    Parsed parsed = readWhatResolves();
    for (String key : missing()) {
      throw Failure.usage(
          "%s--%s is missing; give it as a flag, as %s or in a --config file"
              .formatted(label(), key, SettingDefinition.variable(key)));
    }
    return parsed;
  }

  /** Like {@link #parse}, for a channel that runs on. Its keys follow their own file. */
  Parsed parseLive() {
    return without(KEY_FILE).parse();
  }

  /** Returns the options that the channel runs with, once all of its hosts resolve. */
  public RoleOptions resolveChannel() throws NotReadyException {
    return without(STATUS).resolve();
  }

  /** Tells whether a status page is asked for. */
  public boolean hasStatus() {
    return !values(STATUS).isEmpty();
  }

  /** Returns the address of the status page that is asked for, once its host resolves. */
  public InetSocketAddress resolveStatus() throws NotReadyException {
    Map<String, SettingValue> alone = Map.of(STATUS, requireNonNull(given.get(STATUS)));
    return requireNonNull(
        new ChannelSettings(role, name, numbered, alone).resolve().statusAddress());
  }

  /** Checks the settings, and that their hosts resolve. Some may be missing, for flags to give. */
  void checkPartly() {
    try {
      read();
    } catch (UnresolvedValue e) {
      throw locate("--" + e.key + " " + e.reason.getMessage());
    }
  }

  private RoleOptions resolve() throws NotReadyException {
    try {
      return read().options();
    } catch (UnresolvedValue e) {
      throw new NotReadyException(
          "the name %s, in --%s, does not resolve".formatted(e.reason.host(), e.key));
    }
  }

  private Parsed readWhatResolves() {
    try {
      return read();
    } catch (UnresolvedValue e) {
      Parsed parsed = without(e.key, e.value).readWhatResolves();
      return new Parsed(parsed.options(), parsed.log(), false);
    }
  }

  /** Leaves out one value of a list, or else the whole setting. */
  private ChannelSettings without(String key, String value) {
    SettingValue said = requireNonNull(given.get(key));
    List<String> others = new ArrayList<>(said.values());
    if (!others.remove(value) || others.isEmpty()) {
      return without(key);
    }
    Map<String, SettingValue> rest = new HashMap<>(given);
    rest.put(key, new SettingValue(others, said.kind(), said.where()));
    return new ChannelSettings(role, name, numbered, rest);
  }

  private Parsed read() throws UnresolvedValue {
    LogOptions log = new LogOptions();
    CommandLine parser = role.parser(log);
    RoleOptions.requireNothing(parser.getCommandSpec());
    List<String> arguments = arguments();
    try {
      parser.parseArgs(arguments.toArray(String[]::new));
      RoleOptions options = parser.getCommand();
      options.setChannelName(name);
      refuseWhatAllExcludes();
      if (missing().isEmpty()) {
        options.check();
      } else {
        options.checkPartly();
      }
      return new Parsed(options, log, true);
    } catch (ParameterException e) {
      if (e.getCause() instanceof HostNames.Unresolved reason
          && e.getArgSpec() instanceof OptionSpec option) {
        throw new UnresolvedValue(new SettingDefinition(option).key(), e.getValue(), reason);
      }
      throw locate(
          e.getCause() != null && e.getArgSpec() instanceof OptionSpec option
              ? option.longestName() + " " + e.getCause().getMessage()
              : String.valueOf(e.getMessage()));
    } catch (Failure e) {
      throw locate(String.valueOf(e.getMessage()));
    }
  }

  private void refuseWhatAllExcludes() {
    for (String key : servesAll() ? NOT_WITH_ALL : List.<String>of()) {
      if (!values(key).equals(without(key).values(key))) {
        throw Failure.usage("--%s is for one stream; leave it out, or --all".formatted(key));
      }
    }
  }

  /** Returns what starts a message about this channel. */
  public String label() {
    return name.isEmpty() ? "" : "channel " + name + ": ";
  }

  /** Returns the flags that say what the user has stated, and nothing more. */
  List<String> arguments() {
    List<String> arguments = new ArrayList<>();
    for (SettingDefinition setting : role.settings().values()) {
      if (states(setting.key())) {
        values(setting).forEach(value -> arguments.add(setting.flag(value)));
      }
    }
    return arguments;
  }

  /** Points a message at the first setting that it names, by its key or else by its value. */
  private Failure locate(String message) {
    Matcher named = Pattern.compile("(?:^|--)([a-z][a-z0-9-]*+)").matcher(message);
    Optional<SettingValue> culprit =
        named
            .results()
            .map(match -> match.group(1))
            .filter(given::containsKey)
            .map(key -> requireNonNull(given.get(key)))
            .findFirst()
            .or(
                () ->
                    given.values().stream()
                        .filter(said -> said.values().size() == 1)
                        .filter(said -> message.contains(said.values().get(0)))
                        .max(Comparator.comparingInt(said -> said.values().get(0).length())));
    return culprit
        .map(said -> said.refuse(message))
        .orElse(Failure.usage(label() + Secrets.hide(message)));
  }
}
