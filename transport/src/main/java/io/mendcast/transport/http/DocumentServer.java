package io.mendcast.transport.http;

import io.mendcast.transport.http.Reply.Document;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.SystemClock;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.netty.util.concurrent.Future;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Documents over HTTP. HTTP outputs with paths of their own may share its port. */
@SuppressWarnings("FutureReturnValueIgnored") // A write that fails closes its client.
public final class DocumentServer implements AutoCloseable {
  /** Browsers load nothing from elsewhere, and run no script that is written into a page. */
  private static final String POLICY =
      "default-src 'self'; img-src data:; media-src 'self' blob:; frame-ancestors 'none'";

  private static final Pattern HOST = Pattern.compile("([\\w.-]+|\\[[\\p{XDigit}:.]+])(:\\d+)?");

  private static final int RETRY_MILLIS = 100;

  /** Retries end before the port gives up on the request, also where each of them comes late. */
  private static final long RETRY_NANOS = 8_000_000_000L;

  /**
   * What a client asks for.
   *
   * @param host this server's name and port as the client knows them, fit to stand in a URL
   * @param headers by name in lower case; the values of a repeated one are joined by commas
   * @param query what follows the question mark, still escaped
   * @param clientPort the port that the connection comes from
   */
  public record Request(
      String host, String path, Map<String, String> headers, String query, int clientPort) {
    /** Returns the same request for another path. */
    public Request withPath(String other) {
      return new Request(host, other, headers, query, clientPort);
    }

    /** Returns the first value of a parameter, or an empty text if none can be read. */
    public String parameter(String name) {
      try {
        return new QueryStringDecoder(query, false)
            .parameters()
            .getOrDefault(name, List.of(""))
            .get(0);
      } catch (IllegalArgumentException badEscape) {
        return "";
      }
    }

    /** Returns a header as the client sent it, or an empty text if it sent none. */
    public String header(String name) {
      return headers.getOrDefault(name.toLowerCase(Locale.ROOT), "");
    }
  }

  private final HttpPort port;
  private final Function<String, AllowedOrigins> origins;
  private final Function<Request, Reply> router;
  private final boolean takesAll;

  private DocumentServer(
      HttpPort port,
      Function<String, AllowedOrigins> origins,
      Function<Request, Reply> router,
      boolean takesAll) {
    this.takesAll = takesAll;
    this.port = port;
    this.origins = origins;
    this.router = router;
  }

  /** Serves documents by path. They are made on the port's thread, so they must not wait. */
  public static DocumentServer open(
      InetSocketAddress local, Map<String, Supplier<Document>> documents) throws IOException {
    return open(
        local,
        path -> AllowedOrigins.NONE,
        request -> documents.getOrDefault(request.path(), () -> Reply.NOT_FOUND).get());
  }

  /**
   * Serves what a router answers. It runs on the port's thread, so it must not wait.
   *
   * @param origins the pages of other origins that may read a path
   */
  public static DocumentServer open(
      InetSocketAddress local,
      Function<String, AllowedOrigins> origins,
      Function<Request, Reply> router)
      throws IOException {
    return HttpPort.serve(
        local,
        HttpPort.ROOT,
        port -> new DocumentServer(port, origins, router, false),
        DocumentServer::route);
  }

  /** Lets the router guard the whole port: a stream there is served only as its answer. */
  public static DocumentServer openGuarding(
      InetSocketAddress local, Function<Request, Reply> router) throws IOException {
    return HttpPort.serve(
        local,
        HttpPort.ROOT,
        port -> new DocumentServer(port, path -> AllowedOrigins.NONE, router, true),
        DocumentServer::route);
  }

  @Override
  public void close() {
    port.release(HttpPort.ROOT);
  }

  private HttpPort.Route route() {
    return new HttpPort.Route() {
      @Override
      public void answer(Channel client, HttpRequest request, Future<?> timeout) {
        DocumentServer.this.answer(client, request, timeout, SystemClock.nowNanos() + RETRY_NANOS);
      }

      @Override
      public AllowedOrigins allowedOrigins(HttpRequest request) {
        return origins.apply(HttpPort.pathOf(request));
      }

      @Override
      public boolean takesAll() {
        return takesAll;
      }
    };
  }

  private void answer(Channel client, HttpRequest request, Future<?> timeout, long untilNanos) {
    if (!client.isActive()) {
      return;
    }
    String query = new QueryStringDecoder(request.uri()).rawQuery();
    Reply reply =
        router.apply(
            new Request(
                hostOf(client, request),
                HttpPort.pathOf(request),
                headersOf(request),
                query,
                ((InetSocketAddress) client.remoteAddress()).getPort()));
    if (reply instanceof HttpStream stream) {
      stream.answer(client, request, timeout);
    } else if (reply instanceof Reply.Upgrade upgrade) {
      NettyWebSocket.open(client, request, timeout, upgrade);
    } else if (reply instanceof Document document) {
      send(client, request, document);
    } else if (SystemClock.nowNanos() - untilNanos >= 0) {
      send(client, request, ((Reply.NotYet) reply).atLast());
    } else {
      Runnable again = () -> answer(client, request, timeout, untilNanos);
      port.thread().schedule(again, RETRY_MILLIS, TimeUnit.MILLISECONDS);
    }
  }

  private static Map<String, String> headersOf(HttpRequest request) {
    Map<String, String> headers = new HashMap<>();
    for (Map.Entry<String, String> each : request.headers()) {
      headers.merge(each.getKey().toLowerCase(Locale.ROOT), each.getValue(), (a, b) -> a + "," + b);
    }
    return headers;
  }

  private static String hostOf(Channel client, HttpRequest request) {
    String named = request.headers().get(HttpHeaderNames.HOST, "");
    return HOST.matcher(named).matches()
        ? named
        : Addresses.format((InetSocketAddress) client.localAddress());
  }

  private void send(Channel client, HttpRequest request, Document document) {
    HttpResponse response =
        new DefaultHttpResponse(
            HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(document.status()));
    response
        .headers()
        .set(HttpHeaderNames.CONTENT_TYPE, document.type())
        .set(
            HttpHeaderNames.CONTENT_LENGTH, document.body().stream().mapToLong(b -> b.length).sum())
        .set(HttpHeaderNames.CACHE_CONTROL, "no-store")
        .set(HttpHeaderNames.CONTENT_SECURITY_POLICY, POLICY)
        .set("x-content-type-options", "nosniff")
        .set(HttpHeaderNames.CONNECTION, "close");
    origins.apply(HttpPort.pathOf(request)).addHeaders(request, response.headers());
    client.write(response);

    Outbox body = new Outbox(client);
    if (!request.method().equals(HttpMethod.HEAD)) {
      document.body().forEach(body::add);
    }
    body.end();
  }
}
