package io.mendcast.cli.config;

import io.mendcast.cli.options.Reloadable;
import io.mendcast.cli.options.SameForAllChannels;
import io.mendcast.cli.values.SenderDefaults;
import io.mendcast.cli.values.Values;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import picocli.CommandLine.Model.OptionSpec;

/** An option of a role, seen as what it also is: a variable and a key of the config file. */
record SettingDefinition(OptionSpec option) {
  static final String VARIABLE_PREFIX = "MENDCAST_";

  static String variable(String key) {
    return VARIABLE_PREFIX + key.toUpperCase(Locale.ROOT).replace('-', '_');
  }

  /** Returns text, which has no control characters, as a TOML string. */
  static String quote(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  String key() {
    return option.longestName().substring("--".length());
  }

  boolean isReloadable() {
    return has(Reloadable.class);
  }

  boolean isSameForAllChannels() {
    return has(SameForAllChannels.class);
  }

  boolean isSwitch() {
    return option.typeInfo().isBoolean();
  }

  /** Returns the default as it would be written, or nothing if there is none. */
  List<String> defaults() {
    String value = isSwitch() && !option.negatable() ? "false" : option.defaultValue();
    return Stream.ofNullable(value == null ? SenderDefaults.of(option) : value).toList();
  }

  /** Returns the one spelling of a value that has several, or throws if it is not a value. */
  String canonical(String text) {
    Class<?> type = option.auxiliaryTypes()[0];
    if (isSwitch()) {
      return String.valueOf(Values.truth(text));
    }
    if (option.converters().length > 0) {
      return option.converters()[0] instanceof Values.Canonical spelled
          ? spelled.canonical(text)
          : text;
    }
    if (type == int.class || type == double.class) {
      return Values.plain(type == int.class ? Values.count(text) : Values.number(text));
    }
    if (type == Duration.class) {
      return Values.spelling(Values.duration(text));
    }
    return type.isEnum() ? text.toLowerCase(Locale.ROOT) : text;
  }

  /**
   * Returns the flag that gives a value. To turn a switch off is not the same as to leave it out.
   */
  String flag(String value) {
    if (option.negatable()) {
      return (Boolean.parseBoolean(value) ? "--" : "--no-") + key();
    }
    return option.longestName() + "=" + value;
  }

  /** Returns the line of a config file that gives these values. */
  String toml(List<String> values) {
    boolean bare = (isSwitch() || option.type().isPrimitive()) && option.converters().length == 0;
    List<String> written = values.stream().map(value -> bare ? value : quote(value)).toList();
    String all = String.join(", ", written);
    return key() + " = " + (option.isMultiValue() ? "[" + all + "]" : all);
  }

  private boolean has(Class<? extends Annotation> mark) {
    return option.userObject() instanceof AnnotatedElement field && field.isAnnotationPresent(mark);
  }
}
