package io.mendcast.cli.terminal;

import io.mendcast.text.Secrets;
import org.slf4j.LoggerFactory;

/** The process's own arguments, which the system shows to others. */
public final class Arguments {
  private Arguments() {}

  /** Warns if one of them is a URL with a password or the like. */
  public static void warnOfSecrets(Iterable<String> args) {
    String before = "";
    for (String arg : args) {
      boolean backup = arg.startsWith("--backup-input=") || before.equals("--backup-input");
      String variable = backup ? "MENDCAST_BACKUP_INPUT" : "MENDCAST_INPUT";
      before = arg;
      String url = arg.replaceFirst("^--(backup-)?input=", "");
      if (url.matches("(?is)(rtsps?|https?|rtmps?|srt|rist)://.*")
          && !Secrets.hideUrl(url).equals(url)) {
        LoggerFactory.getLogger(Arguments.class)
            .warn(
                "every user of this host can read {} in the process list, with its secret; give it"
                    + " in the config file or in {} instead",
                Secrets.hideUrl(url),
                variable);
      }
    }
  }
}
