package io.mendcast.cli;

import io.mendcast.cli.command.CompletionCommand;
import io.mendcast.cli.command.ConfigCommand;
import io.mendcast.cli.command.InspectCommand;
import io.mendcast.cli.command.KeygenCommand;
import io.mendcast.cli.command.ListCommand;
import io.mendcast.cli.command.PrepareCommand;
import io.mendcast.cli.command.ProxyCommand;
import io.mendcast.cli.command.ReceiveCommand;
import io.mendcast.cli.command.SendCommand;
import io.mendcast.cli.command.ShareCommand;
import io.mendcast.cli.command.WatchCommand;
import io.mendcast.cli.config.LogOptions;
import io.mendcast.cli.config.Suggestion;
import io.mendcast.cli.demo.DemoCommand;
import io.mendcast.cli.demo.WarmUp;
import io.mendcast.cli.options.RoleOptions;
import io.mendcast.cli.planning.AdviseCommand;
import io.mendcast.cli.planning.SimulateCommand;
import io.mendcast.cli.terminal.Arguments;
import io.mendcast.cli.terminal.HeapGrowth;
import io.mendcast.cli.terminal.Logging;
import io.mendcast.cli.terminal.StopSignal;
import io.mendcast.cli.terminal.Version;
import io.mendcast.cli.values.HostNames;
import io.mendcast.cli.values.Values;
import io.mendcast.text.Failure;
import io.mendcast.text.Platform;
import io.mendcast.text.Secrets;
import io.mendcast.text.Terminal;
import io.mendcast.transport.socket.NettyProperties;
import io.mendcast.vector.VectorKernel;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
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
      "  mendcast demo --watch",
      "  mendcast share \"Room 4\"",
      "  mendcast watch",
      "  mendcast send --input clip.ts --name \"Room 4\"",
      "  mendcast send --input clip.ts --group 239.1.1.1:5000",
      "  mendcast receive --group 239.1.1.1:5000 --output - | ffplay -"
    },
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Version.class,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpAutoWidth = true)
public final class Main {
  /** In the order of the help. */
  private static final List<Class<?>> COMMANDS =
      List.of(
          DemoCommand.class,
          ShareCommand.class,
          SendCommand.class,
          ReceiveCommand.class,
          WatchCommand.class,
          ListCommand.class,
          ProxyCommand.class,
          ConfigCommand.class,
          PrepareCommand.class,
          InspectCommand.class,
          SimulateCommand.class,
          AdviseCommand.class,
          KeygenCommand.class,
          CompletionCommand.class,
          CommandLine.HelpCommand.class);

  /** The commands that run channels, by name. */
  private static final Map<String, Class<?>> ROLES =
      Map.of(
          "share",
          ShareCommand.class,
          "send",
          SendCommand.class,
          "receive",
          ReceiveCommand.class,
          "proxy",
          ProxyCommand.class);

  private static final List<String> STARTED_BY_A_CLICK = List.of("watch", "share");

  private static final List<String> HELP_FLAGS = List.of("-h", "--help", "-V", "--version");

  @Mixin private final LogOptions log = new LogOptions();

  private Main() {}

  /** Runs one command and exits: 0 for success, 1 for a failure at run time, 2 for bad usage. */
  public static void main(String[] args) {
    Terminal terminal = Platform.current().terminal();
    terminal.prepare();
    NettyProperties.set();
    VectorKernel.install();
    String first = args.length == 0 ? "" : args[0];
    Class<?> role = first.equals("watch") ? WatchCommand.class : ROLES.get(first);
    if (role != null && Arrays.stream(args).noneMatch(HELP_FLAGS::contains)) {
      // A role must be ready soon: it warms up while its options are read, and no other command's
      // are.
      HostNames.expectRetries();
      Logging.start();
      HeapGrowth.watch();
      if (ROLES.containsKey(first)) {
        WarmUp.start();
      }
    }
    CommandLine line = commandLine(role != null ? List.of(role) : COMMANDS);
    StopSignal.exit(line.execute(terminal.restore(args)));
  }

  /** Returns the whole command line. Tests give it their own output and error writers. */
  static CommandLine commandLine() {
    return commandLine(COMMANDS);
  }

  private static CommandLine commandLine(List<Class<?>> commands) {
    Main main = new Main();
    CommandLine line = new CommandLine(main);
    commands.forEach(line::addSubcommand);
    Values.configure(line);
    for (CommandLine command : line.getSubcommands().values()) {
      if (ROLES.containsKey(command.getCommandName())) {
        RoleOptions.requireNothing(command.getCommandSpec());
        RoleOptions.leaveHostsUnread(command.getCommandSpec());
      }
    }
    return line.setExecutionStrategy(main::execute)
        .setParameterExceptionHandler(Main::reportBadUsage)
        .setExecutionExceptionHandler(Main::reportFailure);
  }

  private int execute(ParseResult parsed) {
    log.apply();
    if (parsed.hasSubcommand() && parsed.subcommand().commandSpec().name().equals("send")) {
      Arguments.warnOfSecrets(parsed.originalArgs());
    }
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
        e instanceof UnmatchedArgumentException unknown ? similarTo(unknown) : List.of();
    String next =
        similar.isEmpty()
            ? "see " + command.getCommandSpec().qualifiedName() + " --help"
            : "did you mean " + String.join(" or ", similar) + "?";
    return report(command, Secrets.hide(e.getMessage() + "; " + next), ExitCode.USAGE);
  }

  /** picocli offers all options that begin alike, so the nearest of them is picked. */
  private static List<String> similarTo(UnmatchedArgumentException unknown) {
    String word = unknown.getUnmatched().stream().findFirst().orElse("").replaceFirst("=.*", "");
    List<String> similar = unknown.getSuggestions();
    return Suggestion.nearest(word, similar).map(List::of).orElse(similar);
  }

  private static int reportFailure(Exception e, CommandLine command, ParseResult parsed)
      throws Exception {
    String words = Failure.explain(e).orElseThrow(() -> e);
    return report(
        command, words, e instanceof Failure f && f.isUsage() ? ExitCode.USAGE : ExitCode.SOFTWARE);
  }

  private static int report(CommandLine command, String message, int exitCode) {
    command.getErr().println("mendcast: " + message);
    command.getErr().flush();
    if (STARTED_BY_A_CLICK.contains(command.getCommandName())) {
      Platform.current().terminal().alert(message);
    }
    return exitCode;
  }
}
