package io.mendcast.cli.command;

import io.mendcast.discovery.Search;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where {@code list} and {@code watch} look for streams. */
final class SearchOptions {
  @Option(
      names = "--interface",
      paramLabel = "NAME",
      defaultValue = "${env:MENDCAST_INTERFACE}",
      description = "The network interface to look on, by name or address. Default: all.")
  private @Nullable String interfaceName;

  public Search open() throws IOException {
    return Search.on(interfaceName == null || interfaceName.isBlank() ? null : interfaceName);
  }
}
