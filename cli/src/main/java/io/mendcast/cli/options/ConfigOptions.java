package io.mendcast.cli.options;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The options that say which settings to read, and so are not keys. {@code SettingsResolver} reads
 * them.
 */
public final class ConfigOptions {
  public static final String CONFIG = "config";
  public static final String CHANNEL = "channel";
  public static final Set<String> KEYS = Set.of(CONFIG, CHANNEL);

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
