package io.mendcast.runtime.status;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.mendcast.runtime.channel.ChannelTotals;
import io.mendcast.runtime.channel.TotalsSink;
import io.mendcast.text.Failure;
import io.mendcast.transport.endpoint.Endpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * {@code --stats-json}: a channel's totals, written when it ends.
 *
 * @param streams the channel's input or outputs, none of which the file may replace
 */
public record StatsFile(Path file, List<Endpoint> streams) implements TotalsSink {
  @Override
  public void check() throws IOException {
    Failure.requireWritable("--stats-json", file);
    for (Endpoint stream : streams) {
      if (stream instanceof Endpoint.File other && isSame(file, other.path())) {
        throw Failure.usage("--stats-json " + file + " is the stream's own file; name another");
      }
    }
  }

  @Override
  public void write(ChannelTotals totals) throws IOException {
    ObjectNode fields = StatusJson.of(totals);
    if (totals.encoding() != null) {
      fields.set("encoder", EncoderJson.of(totals.encoding()));
    }
    Files.writeString(
        file, StatusJson.MAPPER.writerWithDefaultPrettyPrinter().writeValueAsString(fields) + "\n");
  }

  private static boolean isSame(Path a, Path b) throws IOException {
    return (Files.exists(a) && Files.exists(b))
        ? Files.isSameFile(a, b)
        : a.toAbsolutePath().normalize().equals(b.toAbsolutePath().normalize());
  }
}
