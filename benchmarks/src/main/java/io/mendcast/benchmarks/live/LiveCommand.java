package io.mendcast.benchmarks.live;

import java.io.IOException;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The {@code benchmarks/live} command. */
@Command(
    name = "benchmarks/live",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    description = "Measure the live encoder with real processes, in network namespaces.",
    subcommands = {
      OutageCommand.class,
      JoinCommand.class,
      RateCommand.class,
      ScreenCommand.class,
      CpuCommand.class,
      MemoryCommand.class,
    })
public final class LiveCommand {
  private LiveCommand() {}

  public static void main(String[] args) {
    System.exit(parser().execute(args));
  }

  static CommandLine parser() {
    return new CommandLine(new LiveCommand())
        .setExecutionExceptionHandler(
            (failure, command, parsed) -> {
              if (!(failure instanceof IOException)) {
                throw failure;
              }
              command.getErr().println("live: " + failure.getMessage());
              return 1;
            });
  }
}
