package io.mendcast.cli.options.output;

import io.mendcast.transport.endpoint.Endpoint;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --record}. */
public final class RecordOptions {
  @Option(
      names = "--record",
      paramLabel = "FILE.mp4",
      description =
          "Also write the stream as an MP4 file, with ffmpeg. If the file exists, the new one gets"
              + " a number.")
  private @Nullable Path file;

  public Optional<Path> file() {
    return Optional.ofNullable(file);
  }

  /** Returns a channel's input or outputs, and the recording if there is one. */
  public List<Endpoint> beside(List<Endpoint> streams) {
    return Stream.concat(streams.stream(), file().stream().map(Endpoint.File::new)).toList();
  }
}
