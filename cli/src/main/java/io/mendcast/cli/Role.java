package io.mendcast.cli;

import com.google.common.base.Suppliers;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.OptionSpec;

/** A {@link ChannelCommand} that {@link Main} lists, and the settings that its options declare. */
final class Role {
  private static final Supplier<List<Role>> ALL =
      Suppliers.memoize(
          () ->
              Main.COMMANDS.stream()
                  .filter(ChannelCommand.class::isAssignableFrom)
                  .map(Role::new)
                  .toList());

  private final Class<?> type;
  private final Supplier<Map<String, Setting>> settings = Suppliers.memoize(this::declared);

  private Role(Class<?> type) {
    this.type = type;
  }

  static List<Role> all() {
    return ALL.get();
  }

  static Role of(Class<? extends ChannelCommand> type) {
    return all().stream().filter(role -> role.type == type).findFirst().orElseThrow();
  }

  static Optional<Role> named(String name) {
    return all().stream().filter(role -> role.name().equals(name)).findFirst();
  }

  /** Returns the keys of every role. */
  static Set<String> allKeys() {
    Set<String> keys = new LinkedHashSet<>();
    all().forEach(role -> keys.addAll(role.settings().keySet()));
    return keys;
  }

  /** Returns the roles that have a key. */
  static List<Role> having(String key) {
    return all().stream().filter(role -> role.settings().containsKey(key)).toList();
  }

  Class<?> type() {
    return type;
  }

  String name() {
    return type.getAnnotation(Command.class).name();
  }

  /** Returns the settings by key, in the order of their declaration. */
  Map<String, Setting> settings() {
    return settings.get();
  }

  /** Returns a parser that fills in a new instance of the command. */
  CommandLine parser(LogOptions log) {
    return Values.teach(new CommandLine(type).addMixin("log", log))
        .setAllowOptionsAsOptionParameters(true);
  }

  private Map<String, Setting> declared() {
    Map<String, Setting> all = new LinkedHashMap<>();
    for (OptionSpec option : parser(new LogOptions()).getCommandSpec().options()) {
      Setting setting = new Setting(option);
      all.put(setting.key(), setting);
    }
    all.keySet().removeAll(ConfigOptions.KEYS);
    return all;
  }
}
