package io.mendcast.cli.config;

import io.mendcast.cli.options.Reloadable;
import io.mendcast.cli.options.SameForAllChannels;
import io.mendcast.cli.terminal.Logging;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** {@code --log-level}, which every command takes. */
public final class LogOptions {
  @Reloadable
  @SameForAllChannels
  @Option(
      names = "--log-level",
      defaultValue = "info",
      paramLabel = "LEVEL",
      scope = ScopeType.INHERIT,
      description = "error, warn, info or debug. Default: ${DEFAULT-VALUE}.")
  private Logging.Threshold threshold = Logging.Threshold.INFO;

  public void apply() {
    Logging.setThreshold(threshold);
  }
}
