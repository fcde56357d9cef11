package io.mendcast.transport.http;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.transport.socket.Addresses;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.nio.ByteBuffer;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

@SuppressWarnings("FutureReturnValueIgnored") // The server may close before a message is through.
class DocumentServerTest {
  private static final int MAX_BYTES = 100_000;

  private final BlockingQueue<String> heard = new LinkedBlockingQueue<>();
  private final BlockingQueue<String> answers = new LinkedBlockingQueue<>();
  private final InetSocketAddress address = Addresses.freeOnLoopback();
  private final DocumentServer server =
      DocumentServer.open(address, path -> AllowedOrigins.NONE, this::route);

  DocumentServerTest() throws IOException {}

  @AfterEach
  void close() {
    server.close();
  }

  @Test
  void theRouterGetsHeadersAndParameters() throws IOException {
    assertThat(get("/?root=a%20b&root=c", "ORIGIN: x\r\n")).endsWith("[x][a b]");
    assertThat(get("/?root=%zz", "")).endsWith("[][]");
  }

  @Test
  void aWebSocketCarriesWholeMessagesBothWays() throws InterruptedException {
    java.net.http.WebSocket client = connect();
    client.sendText("hello", true).join();
    client.sendBinary(ByteBuffer.allocate(60_000), false).join();
    client.sendBinary(ByteBuffer.allocate(40_000), true).join();

    assertThat(answers.take()).isEqualTo("hello again");
    assertThat(heard.take()).isEqualTo("100000 bytes");
    client.sendClose(1000, "");
    assertThat(heard.take()).isEqualTo("closed");
  }

  @Test
  void aMessageOverTheLimitClosesTheWebSocket() throws InterruptedException {
    java.net.http.WebSocket client = connect();
    client.sendBinary(ByteBuffer.allocate(60_000), false).join();
    client.sendBinary(ByteBuffer.allocate(40_001), true);

    assertThat(heard.take()).isEqualTo("a message of more than 100000 bytes");
    assertThat(heard.take()).isEqualTo("closed");
  }

  @Test
  void aPlainRequestForAWebSocketIsRefused() throws IOException {
    assertThat(get("/socket", "")).startsWith("HTTP/1.1 400");
  }

  private Reply route(DocumentServer.Request request) {
    if (request.path().equals("/socket")) {
      return new Reply.Upgrade(MAX_BYTES, Echo::new);
    }
    String text = "[%s][%s]".formatted(request.header("Origin"), request.parameter("root"));
    return new Reply.Document(200, "text/plain", text);
  }

  private String get(String target, String headers) throws IOException {
    try (Socket socket = new Socket(address.getAddress(), address.getPort())) {
      String request = "GET " + target + " HTTP/1.1\r\n" + headers + "\r\n";
      socket.getOutputStream().write(request.getBytes(US_ASCII));
      return new String(socket.getInputStream().readAllBytes(), US_ASCII);
    }
  }

  private java.net.http.WebSocket connect() {
    return HttpClient.newHttpClient()
        .newWebSocketBuilder()
        .buildAsync(
            URI.create("ws://" + Addresses.format(address) + "/socket"),
            new java.net.http.WebSocket.Listener() {
              @Override
              public CompletionStage<?> onText(
                  java.net.http.WebSocket socket, CharSequence text, boolean last) {
                answers.add(text.toString());
                return java.net.http.WebSocket.Listener.super.onText(socket, text, last);
              }
            })
        .join();
  }

  private final class Echo implements WebSocket.Listener {
    private final WebSocket socket;

    Echo(WebSocket socket) {
      this.socket = socket;
    }

    @Override
    public void handleText(String message) {
      socket.send(message + " again");
    }

    @Override
    public void handleBytes(byte[] message) {
      heard.add(message.length + " bytes");
    }

    @Override
    public void handleFault(String what) {
      heard.add(what);
    }

    @Override
    public void handleClose() {
      heard.add("closed");
    }
  }
}
