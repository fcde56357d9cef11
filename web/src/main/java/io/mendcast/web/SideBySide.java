package io.mendcast.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.transport.http.HttpStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * The streams of a site's first channels in one response, for the page that shows them side by
 * side. A browser opens only six connections to a server, for all its tabs together.
 *
 * <p>The response is a run of records. Each has its number in 8 bytes, the lengths of a channel's
 * path and of some of its stream in 4 bytes each, and then those two.
 */
final class SideBySide implements HttpStream.Joining, AutoCloseable {
  private static final String PATH = "/all.streams";
  private static final int MAX_CHANNELS = 4;

  private final Supplier<List<WebChannel>> channels;
  private final HttpStream stream;

  /** Only the port's thread uses it. */
  private long records;

  SideBySide(InetSocketAddress address, Supplier<List<WebChannel>> channels) throws IOException {
    this.channels = channels;
    stream = HttpStream.open(address, PATH, AllowedOrigins.NONE, this);
    // A client of a stream that has not begun would get no gate.
    stream.write(head("", 0, 0).array());
  }

  /** Takes the next bytes of a channel, on the port's thread. */
  void pass(WebChannel channel, byte[] bytes) {
    if (clientsOf(channel) > 0) {
      stream.write(head(channel.path(), bytes.length, bytes.length).put(bytes).array());
    }
  }

  int clientsOf(WebChannel channel) {
    return stream.clients() > 0 && shown().contains(channel) ? stream.clients() : 0;
  }

  @Override
  public List<byte[]> past(long nowNanos) {
    List<byte[]> all = new ArrayList<>();
    for (WebChannel channel : shown()) {
      for (byte[] bytes : channel.past(nowNanos)) {
        all.add(head(channel.path(), bytes.length, 0).array());
        all.add(bytes);
      }
    }
    return all;
  }

  /** Records that are still on their way to the clients are already in a new one's past. */
  @Override
  public HttpStream.Gate newGate() {
    long first = records;
    return (bytes, nowNanos) ->
        ByteBuffer.wrap(bytes).getLong() < first ? List.of() : List.of(bytes);
  }

  @Override
  public void close() {
    stream.close();
  }

  private List<WebChannel> shown() {
    List<WebChannel> all = channels.get();
    return all.subList(0, Math.min(MAX_CHANNELS, all.size()));
  }

  private ByteBuffer head(String path, int streamBytes, int roomBytes) {
    byte[] name = path.getBytes(UTF_8);
    return ByteBuffer.allocate(Long.BYTES + 2 * Integer.BYTES + name.length + roomBytes)
        .putLong(records++)
        .putInt(name.length)
        .putInt(streamBytes)
        .put(name);
  }
}
