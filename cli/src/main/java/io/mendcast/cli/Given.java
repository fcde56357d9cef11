package io.mendcast.cli;

import java.util.List;

/**
 * What one source says about one setting.
 *
 * @param where the flag, the variable, or the file and line
 */
record Given(List<String> values, Given.Kind kind, String where) {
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
