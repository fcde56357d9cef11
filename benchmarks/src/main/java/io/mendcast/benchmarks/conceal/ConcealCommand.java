package io.mendcast.benchmarks.conceal;

import java.io.IOException;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The measurements of concealment. */
@Command(
    name = "conceal",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    description = "Measure what concealment gains and costs.",
    subcommands = {
      GainCommand.class,
      LostFramesCommand.class,
      CostCommand.class,
      PictureCommand.class
    })
public final class ConcealCommand {
  private ConcealCommand() {}

  public static void main(String[] args) {
    System.exit(
        new CommandLine(new ConcealCommand())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExecutionExceptionHandler(
                (failure, command, parsed) -> {
                  if (!(failure instanceof IOException)) {
                    throw failure;
                  }
                  command.getErr().println("conceal: " + failure.getMessage());
                  return 1;
                })
            .execute(args));
  }
}
