package io.mendcast.cli.terminal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.mendcast.text.FileNames;
import io.mendcast.text.Secrets;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.slf4j.LoggerFactory;

/** The process's own arguments, as the system has them and shows them to others. */
public final class Arguments {
  /** What Java makes of a byte that the locale cannot read. */
  private static final String UNREADABLE = "\uFFFD";

  private Arguments() {}

  /** Puts back the bytes that the locale could not read, where Linux still has them. */
  public static String[] restore(String[] args) {
    if (Arrays.stream(args).noneMatch(arg -> arg.contains(UNREADABLE))) {
      return args;
    }
    String[] all;
    try {
      all = Files.readString(Path.of("/proc/self/cmdline"), ISO_8859_1).split("\0", -1);
    } catch (IOException notLinux) {
      return args;
    }
    // The program's arguments come last, and each ends in a zero.
    int first = all.length - 1 - args.length;
    String[] restored = args.clone();
    for (int i = 0; first > 0 && i < args.length; i++) {
      if (args[i].contains(UNREADABLE)) {
        restored[i] = FileNames.text(all[first + i].getBytes(ISO_8859_1));
      }
    }
    return restored;
  }

  /** Warns if one of them is a URL with a password or the like. */
  public static void warnOfSecrets(Iterable<String> args) {
    for (String arg : args) {
      String url = arg.replaceFirst("^--input=", "");
      if (url.matches("(?is)(rtsps?|https?|rtmps?|srt|rist)://.*")
          && !Secrets.hideUrl(url).equals(url)) {
        LoggerFactory.getLogger(Arguments.class)
            .warn(
                "every user of this host can read {} in the process list, with its secret; give it"
                    + " in the config file or in MENDCAST_INPUT instead",
                Secrets.hideUrl(url));
      }
    }
  }
}
