package io.mendcast.cli;

import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** {@code --log-level}, which every command takes. */
final class LogOptions {
  @Live
  @ProcessWide
  @Option(
      names = "--log-level",
      defaultValue = "info",
      paramLabel = "LEVEL",
      scope = ScopeType.INHERIT,
      description = "error, warn, info or debug. Default: ${DEFAULT-VALUE}.")
  private Logging.Threshold threshold = Logging.Threshold.INFO;

  void apply() {
    Logging.setThreshold(threshold);
  }
}
