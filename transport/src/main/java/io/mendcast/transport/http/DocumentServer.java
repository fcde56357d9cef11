package io.mendcast.transport.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.concurrent.Future;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.function.Supplier;

/** A few small documents over HTTP. HTTP outputs with paths of their own may share its port. */
public final class DocumentServer implements AutoCloseable {
  /** Browsers load nothing from elsewhere, and run no script that is written into a page. */
  private static final String POLICY = "default-src 'self'; img-src data:; frame-ancestors 'none'";

  /** An answer, with its HTTP status code and media type. */
  public record Document(int status, String type, String text) {}

  private final HttpPort port;
  private final Map<String, Supplier<Document>> documents;

  private DocumentServer(HttpPort port, Map<String, Supplier<Document>> documents) {
    this.port = port;
    this.documents = documents;
  }

  /** Serves documents by path. They are made on the port's thread, so they must not wait. */
  public static DocumentServer open(
      InetSocketAddress local, Map<String, Supplier<Document>> documents) throws IOException {
    return HttpPort.serve(
        local,
        HttpPort.ROOT,
        port -> new DocumentServer(port, documents),
        server -> server::answer);
  }

  @Override
  public void close() {
    port.release(HttpPort.ROOT);
  }

  private void answer(Channel client, HttpRequest request, Future<?> timeout) {
    Supplier<Document> maker = documents.get(HttpPort.pathOf(request));
    if (maker == null) {
      HttpPort.refuse(client, HttpResponseStatus.NOT_FOUND);
      return;
    }
    Document document = maker.get();
    byte[] body = document.text.getBytes(UTF_8);
    HttpResponse response =
        new DefaultFullHttpResponse(
            HttpVersion.HTTP_1_1,
            HttpResponseStatus.valueOf(document.status),
            Unpooled.wrappedBuffer(body));
    response
        .headers()
        .set(HttpHeaderNames.CONTENT_TYPE, document.type)
        .set(HttpHeaderNames.CONTENT_LENGTH, body.length)
        .set(HttpHeaderNames.CACHE_CONTROL, "no-store")
        .set(HttpHeaderNames.CONTENT_SECURITY_POLICY, POLICY)
        .set("x-content-type-options", "nosniff")
        .set(HttpHeaderNames.CONNECTION, "close");
    // The codec leaves the body out for a HEAD.
    client.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
  }
}
