package io.mendcast.runtime.status;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.mendcast.runtime.channel.ChannelTotals;
import io.mendcast.runtime.channel.TotalsSink;
import io.mendcast.text.Failure;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.socket.SystemErrors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * {@code --stats-json}: a channel's totals, written when it ends.
 *
 * @param streams the channel's input or outputs, none of which the file may replace
 */
public record StatsFile(Path file, List<Endpoint> streams) implements TotalsSink {
  private static final Logger LOG = LoggerFactory.getLogger(StatsFile.class);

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
    String text = StatusJson.MAPPER.writerWithDefaultPrettyPrinter().writeValueAsString(fields);
    try {
      Files.writeString(file, text + "\n");
    } catch (IOException e) {
      String words = "cannot write --stats-json " + file + ": " + SystemErrors.reason(e);
      // A channel that has failed already, as its output may have on the same disk, tells only
      // that.
      LOG.error("{}; the totals are {}", words, fields);
      removeRemains();
      throw new IOException(words + "; check the disk", e);
    }
  }

  /** An empty or cut file would pass for the totals. */
  private void removeRemains() {
    try {
      if (Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS) && Files.isWritable(file)) {
        Files.delete(file);
      }
    } catch (IOException e) {
      LOG.debug("cannot remove {}", file, e);
    }
  }

  private static boolean isSame(Path a, Path b) throws IOException {
    return (Files.exists(a) && Files.exists(b))
        ? Files.isSameFile(a, b)
        : a.toAbsolutePath().normalize().equals(b.toAbsolutePath().normalize());
  }
}
