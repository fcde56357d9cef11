package io.mendcast.cli;

import java.io.PrintWriter;
import java.io.StringWriter;
import picocli.CommandLine.ParseResult;

/** What a command did, run inside the test's own process. */
public record Run(int exitCode, String out, String err) {
  public static Run of(String... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int exitCode =
        Main.commandLine().setOut(new PrintWriter(out)).setErr(new PrintWriter(err)).execute(args);
    return new Run(exitCode, out.toString(), err.toString());
  }

  /** Returns the flags of a command line, without running it. */
  public static ParseResult parse(String... args) {
    return Main.commandLine().parseArgs(args);
  }
}
