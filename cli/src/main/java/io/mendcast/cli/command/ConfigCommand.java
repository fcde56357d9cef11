package io.mendcast.cli.command;

import io.mendcast.cli.config.ConfigReference;
import io.mendcast.cli.config.EffectiveConfig;
import io.mendcast.cli.config.SettingsResolver;
import io.mendcast.cli.options.ConfigOptions;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code mendcast config}. */
@Command(
    name = "config",
    description = "Check a config file, and print the settings in effect with their sources.",
    footer = {
      "%nExamples:",
      "  mendcast config --reference > mendcast.toml",
      "  mendcast config --config mendcast.toml"
    })
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
public final class ConfigCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin final ConfigOptions config = new ConfigOptions();

  @Option(names = "--reference", description = "Print a file with every setting, commented out.")
  private boolean reference;

  @Override
  public Integer call() {
    PrintWriter out = spec.commandLine().getOut();
    if (reference) {
      out.print(ConfigReference.text());
    } else {
      SettingsResolver resolver =
          new SettingsResolver(spec.root().commandLine().getParseResult(), System.getenv());
      resolver.warnOfUnknownVariables();
      out.print(EffectiveConfig.text(resolver));
    }
    out.flush();
    return ExitCode.OK;
  }
}
