package io.mendcast.cli.config;

import io.mendcast.text.Failure;
import io.mendcast.text.Secrets;
import java.util.List;

/**
 * The value that a flag, a variable or a line of the config file gives to one setting.
 *
 * @param where the flag, the variable, or the file and line
 */
record SettingValue(List<String> values, SettingValue.Kind kind, String where) {
  enum Kind {
    FLAG,
    VARIABLE,
    FILE
  }

  /** Returns a failure that points here. The message names settings by their flags. */
  Failure refuse(String message) {
    return Failure.usage(
        Secrets.hide(
            switch (kind) {
              case FLAG -> message;
              case VARIABLE -> where + ": " + message;
              case FILE -> where + ": " + message.replaceAll("(?<!\\S)--(?=[a-z])", "");
            }));
  }
}
