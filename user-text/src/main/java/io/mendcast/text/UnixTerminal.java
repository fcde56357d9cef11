package io.mendcast.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.Console;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** The terminal on Linux, where /proc tells more than Java does, and on macOS. */
final class UnixTerminal implements Terminal {
  /** What Java makes of a byte that the locale cannot read. */
  private static final String UNREADABLE = "\uFFFD";

  @Override
  public String[] restore(String[] arguments) {
    if (Arrays.stream(arguments).noneMatch(each -> each.contains(UNREADABLE))) {
      return arguments;
    }
    String[] all;
    try {
      all = Files.readString(Path.of("/proc/self/cmdline"), ISO_8859_1).split("\0", -1);
    } catch (IOException notLinux) {
      return arguments;
    }
    // The program's arguments come last, and each ends in a zero.
    int first = all.length - 1 - arguments.length;
    String[] restored = arguments.clone();
    for (int i = 0; first > 0 && i < arguments.length; i++) {
      if (arguments[i].contains(UNREADABLE)) {
        restored[i] = FileNames.text(all[first + i].getBytes(ISO_8859_1));
      }
    }
    return restored;
  }

  /** {@link System#console} looks only at standard input and output, so it is the fallback. */
  @Override
  public boolean isInteractive() {
    try {
      String device = Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString();
      return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
    } catch (IOException notLinux) {
      return hasConsole();
    }
  }

  @Override
  public boolean outputIsPipe() {
    Path output = Path.of("/dev/stdout");
    return LocalFiles.isPipe(output) || LocalFiles.isSocket(output);
  }

  /** Java 22 to 24 give a console without a terminal too, and have a method that tells. */
  @SuppressWarnings("SystemConsoleNull")
  private static boolean hasConsole() {
    Console console = System.console();
    try {
      return console != null && (boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException beforeJava22) {
      return true;
    }
  }
}
