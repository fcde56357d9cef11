package io.mendcast.benchmarks.conceal;

import io.mendcast.benchmarks.lab.LabCommand;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The measurements of concealment. */
@Command(
    name = "conceal",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    description = "Measure what concealment gains.",
    subcommands = {GainCommand.class, LostFramesCommand.class, BoundaryCommand.class})
public final class ConcealCommand {
  private ConcealCommand() {}

  public static void main(String[] args) {
    System.exit(LabCommand.withShortErrors(new CommandLine(new ConcealCommand())).execute(args));
  }
}
