package io.mendcast.cli.command;

import io.mendcast.text.Spelling;
import java.util.Arrays;
import java.util.concurrent.Callable;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Spec;

/** {@code mendcast completion}. */
@Command(
    name = "completion",
    description = "Print a script that completes commands and options in bash and zsh.",
    footer = {"%nExample:", "  source <(mendcast completion)"})
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
public final class CompletionCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Override
  public Integer call() {
    CommandSpec root = spec.root();
    spec.commandLine().getOut().print(AutoComplete.bash(root.name(), outline(root)));
    spec.commandLine().getOut().flush();
    return ExitCode.OK;
  }

  /**
   * Copies a command's names. Left to itself, picocli would offer choices as Java spells them, and
   * mix up those of options with the same label.
   */
  private static CommandLine outline(CommandSpec command) {
    CommandSpec copy = CommandSpec.create().name(command.name());
    for (OptionSpec option : command.options()) {
      OptionSpec.Builder same =
          OptionSpec.builder(option.names())
              .paramLabel(option.longestName().substring("--".length()))
              .type(option.typeInfo().isBoolean() ? boolean.class : String.class);
      Class<?> type = option.auxiliaryTypes()[0];
      if (type.isEnum()) {
        same.completionCandidates(
            Arrays.stream(type.getEnumConstants())
                .map(choice -> Spelling.of((Enum<?>) choice))
                .toList());
      }
      copy.addOption(same.build());
    }
    command
        .subcommands()
        .forEach((name, each) -> copy.addSubcommand(name, outline(each.getCommandSpec())));
    return new CommandLine(copy);
  }
}
