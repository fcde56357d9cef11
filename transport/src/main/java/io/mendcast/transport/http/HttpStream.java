package io.mendcast.transport.http;

import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.RareWarning;
import io.mendcast.transport.socket.SystemClock;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.concurrent.Future;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One stream at one path of an {@link HttpPort}, on whose thread all work for clients is done. */
public final class HttpStream implements Reply, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(HttpStream.class);

  /** At the end, clients have this long to take what waits for them. */
  private static final long PATIENCE_MILLIS = 2000;

  /** What may wait for the port's thread: six seconds at 20 Mbit/s. */
  private static final int QUEUE_BYTES = 16 << 20;

  /** A client this far behind is dropped: 1.5 s at 20 Mbit/s, on top of the system's buffers. */
  private static final int BACKLOG_BYTES = 4 << 20;

  /** Flushing a backlog packet by packet would only make it longer. */
  private static final int FLUSH_BYTES = 64 << 10;

  private static final Gate OPEN = (bytes, nowNanos) -> List.of(bytes);

  private final HttpPort port;
  private final String path;
  private final AllowedOrigins origins;
  private final Joining joining;
  private final Map<Channel, Client> clients = new ConcurrentHashMap<>();
  private final AtomicLong queuedBytes = new AtomicLong();
  private final AtomicLong droppedClients = new AtomicLong();
  private final RareWarning slowClient = new RareWarning(LOG);
  private final RareWarning overflow = new RareWarning(LOG);
  private long droppedPackets;
  private boolean begun;
  private boolean ended;
  private boolean inBacklog;

  /** Decides where a client's stream begins. */
  public interface Gate {
    /** Takes the next bytes of the stream, and returns those that the client gets now. */
    List<byte[]> accept(byte[] bytes, long nowNanos);
  }

  /** How a client begins that joins in mid-stream. It is called on the port's thread. */
  public interface Joining {
    /** Makes the gate for a client. */
    Gate newGate();

    /** Sees the next bytes of the stream, as the clients get them. */
    default void observe(byte[] bytes, long nowNanos) {}

    /** Hears that the bytes which come next do not follow on from those before. */
    default void observeBreak(long nowNanos) {}

    /** Returns the part of the stream so far that a client gets first. */
    default List<byte[]> past(long nowNanos) {
      return List.of();
    }
  }

  private static final class Client {
    final Gate gate;
    final Outbox outbox;

    /** The least that it has been behind. It starts behind by the past that it is given. */
    long leastUnsentBytes;

    Client(Gate gate, Outbox outbox) {
      this.gate = gate;
      this.outbox = outbox;
      leastUnsentBytes = outbox.unsentBytes();
    }

    boolean isTooSlow() {
      leastUnsentBytes = Math.min(leastUnsentBytes, outbox.unsentBytes());
      return outbox.unsentBytes() > leastUnsentBytes + BACKLOG_BYTES;
    }
  }

  private HttpStream(HttpPort port, String path, AllowedOrigins origins, Joining joining) {
    this.origins = origins;
    this.port = port;
    this.path = path;
    this.joining = joining;
  }

  /** Starts to serve. Streams with different paths may share an address. */
  public static HttpStream open(
      InetSocketAddress local, String path, AllowedOrigins origins, Joining joining)
      throws IOException {
    return HttpPort.serve(
        local, path, port -> new HttpStream(port, path, origins, joining), HttpStream::route);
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

  /** Marks that what is written next does not follow on, as after a restart of the sender. */
  public void writeBreak() {
    port.thread().execute(() -> joining.observeBreak(SystemClock.nowNanos()));
  }

  /** Runs a job on the port's thread, after all that has been written so far. */
  public void afterWrites(Runnable job) {
    port.thread().execute(job);
  }

  /**
   * Marks where a part of the past begins or ends, which comes at once and makes no client slow.
   */
  public void writeBacklog(boolean begins) {
    port.thread().execute(() -> inBacklog = begins);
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
    Runnable endAll =
        () -> {
          ended = true;
          last.addAll(clients.keySet());
          clients.values().forEach(client -> client.outbox.end());
        };
    port.thread().submit(endAll).awaitUninterruptibly();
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
      public AllowedOrigins allowedOrigins(HttpRequest request) {
        return origins;
      }
    };
  }

  /** A client that comes before the stream gets all of it, and any other passes a gate first. */
  @SuppressWarnings("FutureReturnValueIgnored") // A write that fails closes its client.
  void answer(Channel client, HttpRequest request, Future<?> timeout) {
    if (ended) {
      HttpPort.refuse(client, HttpResponseStatus.NOT_FOUND);
      return;
    }
    if (request.method().equals(HttpMethod.HEAD)) {
      client.writeAndFlush(headers(request)).addListener(ChannelFutureListener.CLOSE);
      return;
    }
    timeout.cancel(false);
    Outbox outbox = new Outbox(client);
    joining.past(SystemClock.nowNanos()).forEach(outbox::add);
    clients.put(client, new Client(begun ? joining.newGate() : OPEN, outbox));
    client.closeFuture().addListener(closed -> clients.remove(client));
    client.write(headers(request));
    outbox.flush();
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
    long nowNanos = SystemClock.nowNanos();
    joining.observe(payload, nowNanos);
    clients.forEach(
        (client, state) -> {
          state.gate.accept(payload, nowNanos).forEach(state.outbox::add);
          if (caughtUp || state.outbox.unsentBytes() >= FLUSH_BYTES) {
            state.outbox.flush();
          }
          if (inBacklog) {
            state.leastUnsentBytes = state.outbox.unsentBytes();
          } else if (client.isActive() && state.isTooSlow()) {
            droppedClients.incrementAndGet();
            slowClient.log(
                "dropped the HTTP client {}, which takes the stream too slowly",
                Addresses.format((InetSocketAddress) client.remoteAddress()));
            client.close();
          }
        });
  }
}
