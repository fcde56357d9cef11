package io.mendcast.transport.http;

import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.RareWarning;
import io.mendcast.transport.socket.SystemClock;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.concurrent.Future;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One stream at one path of an {@link HttpPort}, on whose thread all work for clients is done. */
public final class HttpStream implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(HttpStream.class);

  /** At the end, clients have this long to take what waits for them. */
  private static final long PATIENCE_MILLIS = 2000;

  /** What may wait for the port's thread: six seconds at 20 Mbit/s. */
  private static final int QUEUE_BYTES = 16 << 20;

  private static final Gate OPEN = (bytes, nowNanos) -> List.of(bytes);

  private final HttpPort port;
  private final String path;
  private final AllowedOrigins origins;
  private final Supplier<Gate> gates;
  private final Map<Channel, Gate> clients = new ConcurrentHashMap<>();
  private final AtomicLong queuedBytes = new AtomicLong();
  private final AtomicLong droppedClients = new AtomicLong();
  private final RareWarning slowClient = new RareWarning(LOG);
  private final RareWarning overflow = new RareWarning(LOG);
  private long droppedPackets;
  private boolean begun;

  /** Decides where a client's stream begins. */
  public interface Gate {
    /** Takes the next bytes of the stream, and returns those that the client gets now. */
    List<byte[]> accept(byte[] bytes, long nowNanos);
  }

  private HttpStream(HttpPort port, String path, AllowedOrigins origins, Supplier<Gate> gates) {
    this.origins = origins;
    this.port = port;
    this.path = path;
    this.gates = gates;
  }

  /**
   * Starts to serve. Streams with different paths may share an address.
   *
   * @param gates makes the gate for a client that joins in mid-stream
   */
  public static HttpStream open(
      InetSocketAddress local, String path, AllowedOrigins origins, Supplier<Gate> gates)
      throws IOException {
    return HttpPort.serve(
        local, path, port -> new HttpStream(port, path, origins, gates), HttpStream::route);
  }

  /** Takes the next bytes of the stream, which nobody may change afterwards. It never blocks. */
  public void write(byte[] payload) {
    if (queuedBytes.get() > QUEUE_BYTES) {
      droppedPackets++;
      overflow.log("dropping packets: this host cannot serve {} HTTP clients", clients.size());
      return;
    }
    queuedBytes.addAndGet(payload.length);
    port.thread().execute(() -> deliver(payload));
  }

  /**
   * Returns how many packets were dropped since the port's thread was behind. For the writer's
   * thread.
   */
  public long droppedPackets() {
    return droppedPackets;
  }

  /** Returns how many clients are connected now. */
  public int clients() {
    return clients.size();
  }

  /** Returns how many clients were dropped for being too slow. */
  public long droppedClients() {
    return droppedClients.get();
  }

  @Override
  public void close() {
    ChannelGroup last = new DefaultChannelGroup(port.thread());
    port.thread().submit(() -> last.addAll(clients.keySet())).awaitUninterruptibly();
    for (Channel client : last) {
      client
          .writeAndFlush(LastHttpContent.EMPTY_LAST_CONTENT)
          .addListener(ChannelFutureListener.CLOSE);
    }
    last.newCloseFuture().awaitUninterruptibly(PATIENCE_MILLIS);
    last.close().awaitUninterruptibly();
    port.release(path);
  }

  private HttpPort.Route route() {
    return new HttpPort.Route() {
      @Override
      public void answer(Channel client, HttpRequest request, Future<?> timeout) {
        HttpStream.this.answer(client, request, timeout);
      }

      @Override
      public AllowedOrigins allowedOrigins() {
        return origins;
      }
    };
  }

  /** A client that comes before the stream gets all of it, and any other passes a gate first. */
  @SuppressWarnings("FutureReturnValueIgnored") // A write that fails closes its client.
  private void answer(Channel client, HttpRequest request, Future<?> timeout) {
    if (request.method().equals(HttpMethod.HEAD)) {
      client.writeAndFlush(headers(request)).addListener(ChannelFutureListener.CLOSE);
      return;
    }
    timeout.cancel(false);
    clients.put(client, begun ? gates.get() : OPEN);
    client.closeFuture().addListener(closed -> clients.remove(client));
    client.writeAndFlush(headers(request));
  }

  private HttpResponse headers(HttpRequest request) {
    HttpResponse response = new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK);
    response
        .headers()
        .set(HttpHeaderNames.CONTENT_TYPE, "video/mp2t")
        .set(HttpHeaderNames.CACHE_CONTROL, "no-store")
        .set(HttpHeaderNames.CONNECTION, "close");
    origins.addHeaders(request, response.headers());
    // Without chunks, ffmpeg takes the end of the stream for a broken connection.
    HttpUtil.setTransferEncodingChunked(
        response, request.protocolVersion().equals(HttpVersion.HTTP_1_1));
    return response;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A write that fails closes its client.
  private void deliver(byte[] payload) {
    begun = true;
    boolean caughtUp = queuedBytes.addAndGet(-payload.length) == 0;
    clients.forEach(
        (client, gate) -> {
          for (byte[] piece : gate.accept(payload, SystemClock.nowNanos())) {
            client.write(new DefaultHttpContent(Unpooled.wrappedBuffer(piece)));
          }
          // Flushing a backlog packet by packet would only make it longer.
          if (caughtUp || !client.isWritable()) {
            client.flush();
          }
          if (client.isActive() && !client.isWritable()) {
            droppedClients.incrementAndGet();
            slowClient.log(
                "dropped the HTTP client {}, which takes the stream too slowly",
                Addresses.format((InetSocketAddress) client.remoteAddress()));
            client.close();
          }
        });
  }
}
