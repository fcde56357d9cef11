package io.mendcast.cli;

import io.mendcast.vector.VectorKernel;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code mendcast} program. */
@Command(
    name = "mendcast",
    description = "Live video over lossy IP multicast, repaired where the picture needs it most.",
    footer = {
      "%nExamples:",
      "  mendcast demo",
      "  mendcast send --input clip.ts --group 239.1.1.1:5000",
      "  mendcast receive --group 239.1.1.1:5000 --output - | ffplay -"
    },
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpAutoWidth = true)
public final class Main {
  /** In the order of the help. */
  static final List<Class<?>> COMMANDS =
      List.of(
          DemoCommand.class,
          SendCommand.class,
          ReceiveCommand.class,
          ProxyCommand.class,
          ConfigCommand.class,
          InspectCommand.class,
          SimulateCommand.class,
          AdviseCommand.class,
          KeygenCommand.class,
          CompletionCommand.class,
          CommandLine.HelpCommand.class);

  @Mixin private final LogOptions log = new LogOptions();

  private Main() {}

  /** Runs one command and exits: 0 for success, 1 for a failure at run time, 2 for bad usage. */
  public static void main(String[] args) {
    VectorKernel.install();
    Optional<Role> role = args.length == 0 ? Optional.empty() : Role.named(args[0]);
    if (role.isPresent()) {
      // A role must be ready soon: it rehearses meanwhile, and reads no other command's options.
      Logging.start();
      WarmUp.start();
    }
    CommandLine line = commandLine(role.isPresent() ? List.of(role.get().type()) : COMMANDS);
    StopSignal.exit(line.execute(args));
  }

  /** Returns the whole command line. Tests give it their own output and error writers. */
  static CommandLine commandLine() {
    return commandLine(COMMANDS);
  }

  private static CommandLine commandLine(List<Class<?>> commands) {
    Main main = new Main();
    CommandLine line = new CommandLine(main);
    commands.forEach(line::addSubcommand);
    Values.teach(line);
    for (CommandLine command : line.getSubcommands().values()) {
      if (Role.named(command.getCommandName()).isPresent()) {
        ChannelCommand.requireNothing(command.getCommandSpec());
      }
    }
    return line.setExecutionStrategy(main::execute)
        .setParameterExceptionHandler(Main::reportBadUsage)
        .setExecutionExceptionHandler(Main::reportFailure);
  }

  private int execute(ParseResult parsed) {
    log.apply();
    return new CommandLine.RunLast().execute(parsed);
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
