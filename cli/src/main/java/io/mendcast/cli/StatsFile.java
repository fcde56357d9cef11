package io.mendcast.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --stats-json}: an engine's totals, written when the command ends. */
final class StatsFile {
  @Option(names = "--stats-json", paramLabel = "FILE", description = "Write the totals at exit.")
  private @Nullable Path file;

  /** Fails now, not after hours of streaming, if the file cannot be written. */
  void check() throws IOException {
    if (file != null) {
      Failure.requireWritable("--stats-json", file);
    }
  }

  /** Also fails if the file is the stream's. */
  void check(Endpoint stream) throws IOException {
    check();
    if (file != null && stream instanceof Endpoint.File other && isSame(file, other.path())) {
      throw Failure.usage("--stats-json " + file + " is the stream's own file; name another");
    }
  }

  /** Writes the fields of all the records as one object. */
  void write(Record... parts) throws IOException {
    if (file != null) {
      ObjectMapper json =
          new ObjectMapper().setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE);
      ObjectNode stats = json.createObjectNode();
      for (Record part : parts) {
        stats.setAll(json.<ObjectNode>valueToTree(part));
      }
      Files.writeString(
          file, json.writerWithDefaultPrettyPrinter().writeValueAsString(stats) + "\n");
    }
  }

  private static boolean isSame(Path a, Path b) throws IOException {
    return (Files.exists(a) && Files.exists(b))
        ? Files.isSameFile(a, b)
        : a.toAbsolutePath().normalize().equals(b.toAbsolutePath().normalize());
  }
}
