package io.mendcast.benchmarks.encode;

import io.mendcast.benchmarks.lab.LabCommand;
import java.time.Duration;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The measurements of the live encoder's picture. */
@Command(
    name = "benchmarks/encode",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    description = "Measure the live encoder's picture against its source.",
    subcommands = {
      FixedCommand.class,
      StillCommand.class,
      ExactCommand.class,
      RefreshCommand.class,
      PreparedCommand.class
    })
public final class EncodeCommand {
  /** The default of {@code send --encode}. */
  static final Duration LATENCY = Duration.ofMillis(300);

  private EncodeCommand() {}

  public static void main(String[] args) {
    System.exit(LabCommand.withShortErrors(new CommandLine(new EncodeCommand())).execute(args));
  }
}
