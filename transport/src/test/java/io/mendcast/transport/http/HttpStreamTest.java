package io.mendcast.transport.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.transport.http.Reply.Document;
import io.mendcast.transport.socket.Addresses;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class HttpStreamTest {
  private final InetSocketAddress address;

  HttpStreamTest() throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      address = (InetSocketAddress) free.getLocalSocketAddress();
    }
  }

  @Test
  void anEarlyClientGetsEveryByteAndALateOnePassesTheGate() throws IOException {
    InputStream early;
    InputStream late;
    try (HttpStream output = serve("/")) {
      early = get("/");
      output.write(packet("one "));
      late = get("/any.ts?x=1");
      output.write(packet("two "));
      output.write(packet("key"));
    }
    assertThat(early).hasContent("one two key");
    assertThat(late).hasContent("key");
  }

  @Test
  void streamsShareAPortUntilTheLastHasClosed() throws IOException {
    try (HttpStream news = serve("/news")) {
      InputStream watching = get("/news");
      try (HttpStream sport = serve("/sport")) {
        InputStream other = get("/sport");
        sport.write(packet("s"));
        assertThat(other.read()).isEqualTo('s');
        assertThatThrownBy(() -> serve("/sport")).hasMessageContaining("another path");
      }
      news.write(packet("n"));
      assertThat(watching.read()).isEqualTo('n');
    }
    assertThatThrownBy(() -> get("/news")).hasMessageContaining("refused");
  }

  @Test
  void aSlowClientIsDroppedAndAnotherMissesNothing() throws IOException {
    byte[] block = new byte[1 << 18];
    try (HttpStream output = serve("/");
        InputStream stalled = get("/");
        InputStream quick = get("/")) {
      for (int i = 0; i < 200; i++) {
        output.write(block);
        assertThat(quick.readNBytes(1 << 18).length).isEqualTo(1 << 18);
      }
      assertThat(output.droppedPackets()).isZero();
      assertThat(output.clients()).isEqualTo(1);
      assertThat(output.droppedClients()).isEqualTo(1);
      assertThatThrownBy(stalled::readAllBytes).isInstanceOf(IOException.class);
    }
  }

  @Test
  void aClientIsNotTakenForSlowForTheLongPastThatItStartsWith() throws IOException {
    byte[] past = new byte[30 << 20];
    HttpStream.Joining joining =
        new HttpStream.Joining() {
          @Override
          public HttpStream.Gate newGate() {
            return (bytes, nowNanos) -> List.of(bytes);
          }

          @Override
          public List<byte[]> past(long nowNanos) {
            return List.of(past);
          }
        };
    try (HttpStream output = HttpStream.open(address, "/", AllowedOrigins.NONE, joining);
        InputStream client = get("/")) {
      output.write(packet("now"));
      client.skipNBytes(past.length);
      assertThat(client.readNBytes(3)).isEqualTo(packet("now"));
    }
  }

  @Test
  void norForThePastThatComesAfterIt() throws IOException {
    byte[] past = new byte[15 << 20];
    try (HttpStream output = serve("/");
        InputStream client = get("/")) {
      output.writeBacklog(true);
      output.write(past);
      output.writeBacklog(false);
      output.write(packet("now"));
      client.skipNBytes(past.length);
      assertThat(client.readNBytes(3)).isEqualTo(packet("now"));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "HEAD /news HTTP/1.1, 200",
    "GET /other HTTP/1.0, 404",
    "POST /news HTTP/1.1, 405",
    "nonsense, 400"
  })
  void otherRequestsGetAnAnswerAndAreClosed(String request, int status) throws IOException {
    try (HttpStream output = serve("/news");
        Socket client = new Socket(address.getAddress(), address.getPort())) {
      client.getOutputStream().write((request + "\r\n\r\n").getBytes(UTF_8));
      assertThat(client.getInputStream()).asString(UTF_8).startsWith("HTTP/1.1 " + status);
      assertThat(output.clients()).isZero();
    }
  }

  @Test
  void clientsBeyondTheLimitAreTurnedAway() throws IOException {
    List<InputStream> clients = new ArrayList<>();
    try (HttpStream output = serve("/")) {
      while (clients.size() < HttpPort.MAX_CONNECTIONS) {
        clients.add(get("/"));
      }
      assertThatThrownBy(() -> get("/")).isInstanceOf(IOException.class);
      output.write(packet("all"));
    }
    assertThat(clients).allSatisfy(client -> assertThat(client).hasContent("all"));
  }

  @ParameterizedTest
  @CsvSource({
    "http://tv:80/news?x=/y,200",
    "HTTP://[::1]/health,200",
    "http://tv,200",
    "http://tv?x=/none,200",
    "http://tv/none,404"
  })
  @SuppressWarnings("try")
  void aTargetMayBeAWholeUrl(String target, int status) throws IOException {
    Supplier<Document> page = () -> new Document(200, "text/plain", "ok");
    try (HttpStream news = serve("/news");
        DocumentServer pages = DocumentServer.open(address, Map.of("/", page, "/health", page))) {
      assertThat(ask("HEAD " + target)).startsWith("HTTP/1.1 " + status);
    }
  }

  @Test
  @SuppressWarnings("try")
  void onlyAnAllowedOriginMayReadAStreamOrPassAPreflight() throws IOException {
    String ours = "Origin: https://tv.example";
    String other = "Origin: https://other.example";
    String method = "Access-Control-Request-Method: GET";
    try (HttpStream closed = serve("/closed");
        HttpStream one = serve("/one", new AllowedOrigins(Set.of("https://tv.example")));
        HttpStream any = serve("/any", new AllowedOrigins(Set.of("*")))) {
      assertThat(ask("HEAD /closed", ours)).doesNotContain("access-control");
      assertThat(ask("OPTIONS /closed", ours, method)).startsWith("HTTP/1.1 405");
      assertThat(ask("HEAD /one", ours))
          .contains("access-control-allow-origin: https://tv.example", "vary: Origin");
      assertThat(ask("HEAD /one", other)).doesNotContain("access-control");
      assertThat(ask("OPTIONS /one", other, method)).doesNotContain("access-control");
      assertThat(ask("OPTIONS /one", ours, method, "Access-Control-Request-Headers: range"))
          .startsWith("HTTP/1.1 204")
          .contains("allow-origin: https://tv.example", "methods: GET, HEAD", "headers: range");
      assertThat(ask("HEAD /any", other)).contains("access-control-allow-origin: *");
      assertThat(ask("OPTIONS /any", other, method)).startsWith("HTTP/1.1 204");
    }
  }

  private String ask(String request, String... headers) throws IOException {
    try (Socket client = new Socket(address.getAddress(), address.getPort())) {
      String lines = request + " HTTP/1.1\r\n" + String.join("\r\n", headers) + "\r\n\r\n";
      client.getOutputStream().write(packet(lines));
      return new String(client.getInputStream().readAllBytes(), UTF_8);
    }
  }

  private HttpStream serve(String path) throws IOException {
    return serve(path, AllowedOrigins.NONE);
  }

  private HttpStream serve(String path, AllowedOrigins origins) throws IOException {
    return HttpStream.open(
        address,
        path,
        origins,
        () -> (bytes, nowNanos) -> bytes[0] == 'k' ? List.of(bytes) : List.of());
  }

  private InputStream get(String path) throws IOException {
    URI uri = URI.create("http://" + Addresses.format(address) + path);
    return uri.toURL().openConnection(Proxy.NO_PROXY).getInputStream();
  }

  private static byte[] packet(String text) {
    return text.getBytes(UTF_8);
  }
}
