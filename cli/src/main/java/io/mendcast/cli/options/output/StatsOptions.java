package io.mendcast.cli.options.output;

import io.mendcast.runtime.channel.TotalsSink;
import io.mendcast.runtime.status.StatsFile;
import io.mendcast.transport.endpoint.Endpoint;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --stats-json}. */
public final class StatsOptions {
  @Option(names = "--stats-json", paramLabel = "FILE", description = "Write the totals at exit.")
  private @Nullable Path file;

  /** Returns where the totals go, for a channel with this input or these outputs. */
  public TotalsSink sink(List<Endpoint> streams) {
    return file == null ? TotalsSink.NONE : new StatsFile(file, streams);
  }
}
