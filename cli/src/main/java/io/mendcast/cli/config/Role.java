package io.mendcast.cli.config;

import com.google.common.base.Suppliers;
import io.mendcast.cli.options.ConfigOptions;
import io.mendcast.cli.options.ProxyOptions;
import io.mendcast.cli.options.ReceiveOptions;
import io.mendcast.cli.options.RoleOptions;
import io.mendcast.cli.options.SendOptions;
import io.mendcast.cli.options.ShareOptions;
import io.mendcast.cli.values.Values;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/** What a process does with its streams, and the settings that its options declare. */
public final class Role {
  public static final Role SEND = new Role("send", SendOptions.class);
  public static final Role RECEIVE = new Role("receive", ReceiveOptions.class);
  public static final Role PROXY = new Role("proxy", ProxyOptions.class);
  public static final Role SHARE = new Role("share", ShareOptions.class);

  private static final List<Role> ALL = List.of(SEND, RECEIVE, PROXY, SHARE);

  private final String name;
  private final Class<? extends RoleOptions> type;
  private final Supplier<Map<String, SettingDefinition>> settings =
      Suppliers.memoize(this::declared);

  private Role(String name, Class<? extends RoleOptions> type) {
    this.name = name;
    this.type = type;
  }

  static List<Role> all() {
    return ALL;
  }

  /** Returns the keys of every role. */
  static Set<String> allKeys() {
    Set<String> keys = new LinkedHashSet<>();
    all().forEach(role -> keys.addAll(role.settings().keySet()));
    return keys;
  }

  /** Returns the roles that have a key. {@code share} counts only for those that are its alone. */
  static List<Role> having(String key) {
    List<Role> roles = all().stream().filter(role -> role.settings().containsKey(key)).toList();
    return roles.size() == 1 ? roles : roles.stream().filter(role -> role != SHARE).toList();
  }

  /** Returns what its channels are called in the status, where {@code share} is a sender. */
  public String channelRole() {
    return this == SHARE ? SEND.name : name;
  }

  public String name() {
    return name;
  }

  /** Returns the settings by key, in the order of their declaration. */
  Map<String, SettingDefinition> settings() {
    return settings.get();
  }

  /** Returns a parser that fills in a new instance of the options. */
  CommandLine parser(LogOptions log) {
    return Values.configure(new CommandLine(type).addMixin("log", log))
        .setAllowOptionsAsOptionParameters(true);
  }

  private Map<String, SettingDefinition> declared() {
    Map<String, SettingDefinition> all = new LinkedHashMap<>();
    for (OptionSpec option : parser(new LogOptions()).getCommandSpec().options()) {
      SettingDefinition setting = new SettingDefinition(option);
      all.put(setting.key(), setting);
    }
    all.keySet().removeAll(ConfigOptions.KEYS);
    return all;
  }
}
