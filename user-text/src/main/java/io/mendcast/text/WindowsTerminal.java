package io.mendcast.text;

import static io.mendcast.text.Win32.STANDARD_ERROR;
import static io.mendcast.text.Win32.STANDARD_OUTPUT;
import static io.mendcast.text.Windows.ask;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The console on Windows, or its absence. Left alone, Java reads arguments and writes text in code
 * pages of 256 characters, and loses all that it writes when there is no console.
 *
 * @param log where standard error goes if the process has none
 */
record WindowsTerminal(Path log) implements Terminal {
  /** Nobody may be there to close the window. */
  private static final long ALERT_MILLIS = 60_000;

  @Override
  public void prepare() {
    OutputStream out = new FileOutputStream(FileDescriptor.out);
    OutputStream err = new FileOutputStream(FileDescriptor.err);
    if (ask(() -> Win32.isConsole(STANDARD_OUTPUT), false)) {
      out = decoding(text -> Win32.writeConsole(STANDARD_OUTPUT, text));
    }
    if (ask(() -> Win32.isConsole(STANDARD_ERROR), false)) {
      err = decoding(new ImpatientWriter(text -> Win32.writeConsole(STANDARD_ERROR, text)));
    } else if (!hasStandardError()) {
      err = decoding(new LogFile(log));
    }
    System.setOut(new PrintStream(out, true, UTF_8));
    System.setErr(new PrintStream(err, true, UTF_8));
    // Libraries that wrap these streams, such as picocli, look their character set up here.
    System.setProperty("sun.stdout.encoding", UTF_8.name());
    System.setProperty("sun.stderr.encoding", UTF_8.name());
    // The JVM's own handler returns before the shutdown hooks have run, and Windows then ends the
    // process. This one has 5 s.
    Windows.attempt(() -> Win32.onConsoleClose(() -> System.exit(0)));
  }

  @Override
  public String[] restore(String[] arguments) {
    return restore(arguments, ask(() -> Win32.commandLine(), List.of()));
  }

  /**
   * Takes each argument from the end of the whole command line. Java may have expanded a wildcard,
   * so a word is taken only if the argument can be its spelling in a code page.
   */
  static String[] restore(String[] arguments, List<String> commandLine) {
    int first = commandLine.size() - arguments.length;
    String[] restored = arguments.clone();
    for (int i = 0; first > 0 && i < arguments.length; i++) {
      String word = commandLine.get(first + i);
      if (word.chars().anyMatch(c -> c > '~') && arguments[i].matches(spellings(word))) {
        restored[i] = word;
      }
    }
    return restored;
  }

  @Override
  public boolean isInteractive() {
    return ask(() -> Win32.enableEscapes(STANDARD_ERROR), false);
  }

  @Override
  public boolean outputIsPipe() {
    return ask(() -> Win32.isPipe(STANDARD_OUTPUT), false);
  }

  @Override
  public void alert(String message) {
    if (hasStandardError()) {
      return;
    }
    Thread window = new Thread(() -> Win32.showError("Mendcast", message), "alert");
    window.setDaemon(true);
    window.start();
    try {
      window.join(ALERT_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static boolean hasStandardError() {
    return ask(() -> Win32.exists(STANDARD_ERROR), true);
  }

  /** A character that the code page lacks has become a question mark, or one that looks alike. */
  private static String spellings(String word) {
    return word.codePoints()
        .mapToObj(
            point ->
                point <= '~'
                    ? Pattern.quote(Character.toString(point))
                    : Character.isBmpCodePoint(point) ? "." : "..?")
        .collect(Collectors.joining());
  }

  /** Java's writers hand over whole characters, so each write can be decoded by itself. */
  private static OutputStream decoding(Consumer<String> sink) {
    return new OutputStream() {
      @Override
      public void write(int oneByte) {
        write(new byte[] {(byte) oneByte}, 0, 1);
      }

      @Override
      public void write(byte[] bytes, int offset, int length) {
        sink.accept(new String(bytes, offset, length, UTF_8));
      }
    };
  }
}
