package io.mendcast.cli.terminal;

import com.google.common.base.Splitter;
import io.mendcast.text.Platform;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.lang.ProcessBuilder.Redirect;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Shows a page in the user's browser. AWT's Desktop cannot, in a headless JRE. */
public final class BrowserOpener {
  private static final Logger LOG = LoggerFactory.getLogger(BrowserOpener.class);

  private BrowserOpener() {}

  /** Prints the URL, and if asked to, starts a browser on it without waiting. */
  public static void show(String url, boolean start, PrintWriter out) {
    out.println(url);
    out.flush();
    if (start) {
      String chosen = System.getenv().getOrDefault("BROWSER", "");
      start(url, commands(url, chosen, Platform.current()));
    }
  }

  /**
   * Returns the commands to try, best first.
   *
   * @param chosen the variable BROWSER: commands with colons between them, and %s for the URL
   */
  static List<List<String>> commands(String url, String chosen, Platform system) {
    List<List<String>> commands = new ArrayList<>();
    for (String each :
        Splitter.on(File.pathSeparator).trimResults().omitEmptyStrings().split(chosen)) {
      List<String> words =
          new ArrayList<>(
              new File(each).canExecute()
                  ? List.of(each)
                  : Splitter.on(' ').omitEmptyStrings().splitToList(each));
      if (!each.contains("%s")) {
        words.add(url);
      }
      words.replaceAll(word -> word.replace("%s", url));
      commands.add(words);
    }
    commands.add(system.browserCommand(url));
    return commands;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Its callback only tries the next command.
  private static void start(String url, List<List<String>> commands) {
    if (commands.isEmpty()) {
      LOG.warn("could not start a browser; open {} in one, or name one in BROWSER", url);
      return;
    }
    Runnable next = () -> start(url, commands.subList(1, commands.size()));
    try {
      Process process =
          new ProcessBuilder(commands.get(0))
              .redirectOutput(Redirect.DISCARD)
              .redirectError(Redirect.DISCARD)
              .start();
      process.getOutputStream().close();
      process
          .onExit()
          .thenAccept(
              ended -> {
                // From 128 on, a signal has ended a browser that did start.
                if (ended.exitValue() > 0 && ended.exitValue() < 128) {
                  next.run();
                }
              });
    } catch (IOException e) {
      next.run();
    }
  }
}
