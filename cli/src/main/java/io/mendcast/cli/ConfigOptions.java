package io.mendcast.cli;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say which settings to read, and so are not keys. {@link Sources} reads them. */
final class ConfigOptions {
  static final String CONFIG = "config";
  static final String CHANNEL = "channel";
  static final Set<String> KEYS = Set.of(CONFIG, CHANNEL);

  @Option(
      names = "--" + CONFIG,
      paramLabel = "FILE",
      description = "A TOML file of settings. Flags and MENDCAST_* variables beat it.")
  @Nullable String file;

  @Option(
      names = "--" + CHANNEL,
      split = ",",
      paramLabel = "NAME",
      description = "Only these of the file's channels. Default: all.")
  @Nullable List<String> channels;
}
