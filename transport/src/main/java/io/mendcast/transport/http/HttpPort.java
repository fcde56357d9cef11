package io.mendcast.transport.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.NettyProperties;
import io.mendcast.transport.socket.RareWarning;
import io.mendcast.transport.socket.SystemErrors;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.Future;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A listening port that hands each request to the {@link Route} at its path. It has a thread of its
 * own, so that no crowd of clients delays repair, and is open while it has a route.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A write that fails closes its client.
final class HttpPort {
  private static final Logger LOG = LoggerFactory.getLogger(HttpPort.class);

  static final int MAX_CONNECTIONS = 100;

  private static final int REQUEST_SECONDS = 10;

  /** The route here also answers at every path that has none of its own. */
  static final String ROOT = "/";

  private static final Pattern SCHEME_AND_HOST = Pattern.compile("(?i)^https?://[^/?#]*/?");

  private static final Map<InetSocketAddress, HttpPort> OPEN = new HashMap<>();

  static {
    NettyProperties.set();
  }

  private final InetSocketAddress local;
  private final EventLoopGroup thread =
      new MultiThreadIoEventLoopGroup(
          1, new DefaultThreadFactory("http", true), NioIoHandler.newFactory());
  private final Map<String, Route> routes = new ConcurrentHashMap<>();
  private final RareWarning crowded = new RareWarning(LOG);
  private int connections;

  /** What is served at a path. It is called on the port's thread. */
  interface Route {
    /**
     * Answers a GET or a HEAD.
     *
     * @param timeout closes the connection soon, unless it is cancelled
     */
    void answer(Channel client, HttpRequest request, Future<?> timeout);

    /** Returns the pages of other origins that may read the answer to a request. */
    default AllowedOrigins allowedOrigins(HttpRequest request) {
      return AllowedOrigins.NONE;
    }

    /** Tells whether, at the root, it also takes the requests for paths that have a route. */
    default boolean takesAll() {
      return false;
    }
  }

  private HttpPort(InetSocketAddress local) {
    this.local = local;
  }

  /** Makes a server for a path and adds its route. The first one opens the port. */
  static <S> S serve(
      InetSocketAddress local, String path, Function<HttpPort, S> make, Function<S, Route> routeOf)
      throws IOException {
    synchronized (OPEN) {
      HttpPort port = OPEN.containsKey(local) ? OPEN.get(local) : new HttpPort(local);
      S server = make.apply(port);
      if (port.routes.putIfAbsent(path, routeOf.apply(server)) != null) {
        throw new IOException(
            "http://%s%s serves something else; choose another path or port"
                .formatted(Addresses.format(local), path));
      }
      if (!OPEN.containsKey(local)) {
        port.listen();
        OPEN.put(local, port);
      }
      return server;
    }
  }

  /** Takes a route away, and closes the port if it was the last. */
  void release(String path) {
    synchronized (OPEN) {
      routes.remove(path);
      if (routes.isEmpty()) {
        OPEN.remove(local);
        shutDown();
      }
    }
  }

  EventLoop thread() {
    return thread.next();
  }

  private void listen() throws IOException {
    ChannelFuture bound =
        new ServerBootstrap()
            .group(thread)
            .channel(NioServerSocketChannel.class)
            .childHandler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel client) {
                    admit(client);
                  }
                })
            .bind(local)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      shutDown();
      Addresses.requireLocal(local.getAddress());
      throw new IOException(
          "cannot listen on %s: %s; choose a free port on an address of this host"
              .formatted(Addresses.format(local), SystemErrors.reason(bound.cause())),
          bound.cause());
    }
  }

  private void shutDown() {
    thread.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
  }

  private void admit(Channel client) {
    if (connections == MAX_CONNECTIONS) {
      crowded.log("turning HTTP clients away: a port serves at most {}", MAX_CONNECTIONS);
      client.close();
      return;
    }
    connections++;
    Future<?> timeout = thread.schedule(() -> client.close(), REQUEST_SECONDS, TimeUnit.SECONDS);
    client
        .closeFuture()
        .addListener(
            closed -> {
              connections--;
              timeout.cancel(false);
            });
    client.pipeline().addLast(new HttpServerCodec(), new RequestHandler(timeout));
  }

  /** Answers a connection's first request, and ignores all after it. */
  private final class RequestHandler extends SimpleChannelInboundHandler<Object> {
    private final Future<?> timeout;
    private boolean answered;

    RequestHandler(Future<?> timeout) {
      this.timeout = timeout;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, Object message) {
      if (message instanceof HttpRequest request && !answered) {
        answered = true;
        answer(context.channel(), request);
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      LOG.debug("an HTTP client has gone: {}", SystemErrors.reason(cause));
      context.close();
    }

    private void answer(Channel client, HttpRequest request) {
      boolean head = request.method().equals(HttpMethod.HEAD);
      Route root = routes.get(ROOT);
      Route route =
          root != null && root.takesAll() ? root : routes.getOrDefault(pathOf(request), root);
      if (request.decoderResult().isFailure()) {
        refuse(client, HttpResponseStatus.BAD_REQUEST);
      } else if (route != null && route.allowedOrigins(request).allowsPreflight(request)) {
        HttpResponse response =
            new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.NO_CONTENT);
        response.headers().set(HttpHeaderNames.CONNECTION, "close");
        route.allowedOrigins(request).addPreflightHeaders(request, response.headers());
        client.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
      } else if (!head && !request.method().equals(HttpMethod.GET)) {
        refuse(client, HttpResponseStatus.METHOD_NOT_ALLOWED);
      } else if (route == null) {
        refuse(client, HttpResponseStatus.NOT_FOUND);
      } else {
        route.answer(client, request, timeout);
      }
    }
  }

  /** Returns the path of a request's target, which may be a whole URL (RFC 9112, 3.2.2). */
  static String pathOf(HttpRequest request) {
    String target = SCHEME_AND_HOST.matcher(request.uri()).replaceFirst("/");
    return new QueryStringDecoder(target).rawPath();
  }

  static void refuse(Channel client, HttpResponseStatus status) {
    byte[] text = (status + "\n").getBytes(UTF_8);
    HttpResponse response =
        new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, status, Unpooled.wrappedBuffer(text));
    response
        .headers()
        .set(HttpHeaderNames.CONTENT_TYPE, "text/plain")
        .set(HttpHeaderNames.CONTENT_LENGTH, text.length)
        .set(HttpHeaderNames.ALLOW, "GET, HEAD")
        .set(HttpHeaderNames.CONNECTION, "close");
    client.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
  }
}
