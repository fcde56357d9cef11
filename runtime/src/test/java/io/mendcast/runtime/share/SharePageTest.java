package io.mendcast.runtime.share;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.transport.socket.Addresses;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The test plays the page's part. */
class SharePageTest {
  private static final String KEY_FRAME = "000001670100000168010000016588";
  private static final String TIMES = "00000000000000000000000000000000";
  private static final String START = "{\"type\":\"start\",\"sound\":\"opus\"}";

  private final ServedPage page = new ServedPage();
  private final String host = Addresses.format(page.address);
  private final HttpClient client = HttpClient.newHttpClient();

  SharePageTest() throws IOException, InterruptedException {}

  @AfterEach
  void close() {
    page.close();
  }

  @Test
  void thePageAndItsScriptsAreServed() throws IOException {
    assertThat(get(path(), "Host: " + host)).startsWith("HTTP/1.1 200").contains(">Share<");
    assertThat(get(path() + "worker.js", "Host: " + host)).contains("text/javascript");
  }

  @ParameterizedTest
  @CsvSource({"Origin: http://example.org", "Origin: http://127.0.0.1:1", "Origin: null", "A: b"})
  void noOtherOriginMayFeed(String origin) throws IOException {
    String handshake = "\r\nConnection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Key: a";

    assertThat(get(path() + "feed", "Host: " + host + "\r\n" + origin + handshake))
        .startsWith("HTTP/1.1 403");
  }

  @Test
  void aPictureIsSentAndTheCardTakesOverWhenThePageCloses() throws InterruptedException {
    assertThat(page.input().problem().orElseThrow()).contains("press Share");
    Tab tab = new Tab().start();
    tab.send("01" + TIMES + KEY_FRAME + "4c495645");
    page.awaitSent("LIVE");
    assertThat(tab.await("orders")).contains("videoRate");
    assertThat(page.input().problem()).isEmpty();

    tab.send("03" + TIMES + "0000000f" + KEY_FRAME + "000000050000014188");
    tab.socket.sendClose(WebSocket.NORMAL_CLOSURE, "").join();
    page.awaitSent("mendcast-paused!");

    // A page that was loaded again shows these words.
    new Tab().await("hello");
    assertThat(page.input().problem().orElseThrow()).contains("was closed or loaded again");
  }

  @Test
  void aSecondTabTakesOverOnlyWhenItSharesAndKeepsTheStreamsCodec() throws InterruptedException {
    Tab first = new Tab().start();
    Tab second = new Tab();
    assertThat(second.await("hello")).contains("Room <4>");
    second.socket.sendText("{\"type\":\"pause\"}", true).join();
    first.send("01" + TIMES + KEY_FRAME + "4f4e45");
    page.awaitSent("ONE");

    second.socket.sendText(START.replace("opus", "aac"), true).join();
    assertThat(second.await("started")).contains("opus");
    first.await("replaced");
    first.socket.sendClose(WebSocket.NORMAL_CLOSURE, "").join();
    second.send("01" + TIMES + KEY_FRAME + "54574f");
    page.awaitSent("TWO");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "01|too short",
        "09" + TIMES + "00|unknown kind",
        "01" + TIMES + "1234|without start codes",
        "017ff80000000000000000000000000000" + KEY_FRAME + "|the time NaN",
        "03" + TIMES + "7fffffff00|malformed pause card",
        "03" + TIMES + "000000050000014188|not a key frame",
        "{|not JSON",
        "{\"type\":[]}|unknown type",
        "{\"type\":\"size\",\"width\":99999}|99999x0"
      })
  void aMalformedMessageIsNamedAndEndsOnlyItsTab(String message, String words)
      throws InterruptedException {
    Tab tab = new Tab().start();
    if (message.startsWith("{")) {
      tab.socket.sendText(message, true).join();
    } else {
      tab.send(message);
    }
    assertThat(tab.await("refused")).contains(words);

    new Tab().start().send("01" + TIMES + KEY_FRAME + "4e455854");
    page.awaitSent("NEXT");
  }

  @Test
  void theNumberOfTabsIsLimited() throws InterruptedException {
    for (int i = 0; i < 8; i++) {
      new Tab().await("hello");
    }

    assertThat(new Tab().await("refused")).contains("8 tabs");
  }

  private String path() {
    return URI.create(page.url()).getPath();
  }

  private String get(String path, String headers) throws IOException {
    try (Socket socket = new Socket(page.address.getAddress(), page.address.getPort())) {
      String request = "GET " + path + " HTTP/1.1\r\n" + headers + "\r\n\r\n";
      socket.getOutputStream().write(request.getBytes(ISO_8859_1));
      return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
    }
  }

  private final class Tab implements WebSocket.Listener {
    private final BlockingQueue<String> messages = new LinkedBlockingQueue<>();
    private final StringBuilder message = new StringBuilder();
    final WebSocket socket =
        client
            .newWebSocketBuilder()
            .header("Origin", "http://" + host)
            .buildAsync(URI.create("ws://" + host + path() + "feed"), this)
            .join();

    @Override
    public CompletionStage<?> onText(WebSocket from, CharSequence text, boolean last) {
      message.append(text);
      if (last) {
        messages.add(message.toString());
        message.setLength(0);
      }
      return WebSocket.Listener.super.onText(from, text, last);
    }

    Tab start() throws InterruptedException {
      socket.sendText(START, true).join();
      await("started");
      return this;
    }

    void send(String hex) {
      socket.sendBinary(ByteBuffer.wrap(HexFormat.of().parseHex(hex)), true).join();
    }

    String await(String type) throws InterruptedException {
      return ServedPage.take(messages, "\"type\":\"" + type + "\"");
    }
  }
}
