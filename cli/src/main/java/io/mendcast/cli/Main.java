package io.mendcast.cli;

import io.mendcast.selection.Scheme;
import io.mendcast.sender.Objective;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code mendcast} program. */
@Command(
    name = "mendcast",
    description = "Live video over lossy IP multicast, repaired where the picture needs it most.",
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpAutoWidth = true,
    subcommands = {
      DemoCommand.class,
      SendCommand.class,
      ReceiveCommand.class,
      ProxyCommand.class,
      InspectCommand.class,
      SimulateCommand.class,
      AdviseCommand.class,
      KeygenCommand.class,
      CommandLine.HelpCommand.class,
    })
public final class Main {
  private Main() {}

  /** Runs one command and exits: 0 for success, 1 for a failure at run time, 2 for bad usage. */
  public static void main(String[] args) {
    StopSignal.exit(commandLine().execute(args));
  }

  /** Returns the whole command line. Tests give it their own output and error writers. */
  static CommandLine commandLine() {
    return new CommandLine(new Main())
        .registerConverter(Duration.class, Values::duration)
        .registerConverter(InetSocketAddress.class, Values::address)
        .registerConverter(
            Logging.Threshold.class, text -> Values.choice(Logging.Threshold.class, text))
        .registerConverter(Scheme.class, text -> Values.choice(Scheme.class, text))
        .registerConverter(Objective.class, text -> Values.choice(Objective.class, text))
        .setExpandAtFiles(false)
        .setParameterExceptionHandler(Main::reportBadUsage)
        .setExecutionExceptionHandler(Main::reportFailure);
  }

  @Option(
      names = "--log-level",
      paramLabel = "LEVEL",
      scope = ScopeType.INHERIT,
      description = "error, warn, info (the default) or debug.")
  void setLogLevel(Logging.Threshold threshold) {
    Logging.setThreshold(threshold);
  }

  private static int reportBadUsage(ParameterException e, String[] args) {
    CommandLine command = e.getCommandLine();
    if (args.length == 0) {
      command.usage(command.getErr());
      return ExitCode.USAGE;
    }
    if (e.getCause() instanceof TypeConversionException cause
        && e.getArgSpec() instanceof OptionSpec option) {
      return report(command, option.longestName() + " " + cause.getMessage(), ExitCode.USAGE);
    }
    List<String> similar =
        e instanceof UnmatchedArgumentException unknown ? unknown.getSuggestions() : List.of();
    String next =
        similar.isEmpty()
            ? "see " + command.getCommandSpec().qualifiedName() + " --help"
            : "did you mean " + String.join(" or ", similar) + "?";
    return report(command, e.getMessage() + "; " + next, ExitCode.USAGE);
  }

  private static int reportFailure(Exception e, CommandLine command, ParseResult parsed)
      throws Exception {
    String words = Failure.explain(e).orElseThrow(() -> e);
    return report(command, words, e instanceof Failure f ? f.exitCode() : ExitCode.SOFTWARE);
  }

  private static int report(CommandLine command, String message, int exitCode) {
    command.getErr().println("mendcast: " + message);
    command.getErr().flush();
    return exitCode;
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"mendcast " + Objects.requireNonNullElse(version, "(not packaged)")};
    }
  }
}
