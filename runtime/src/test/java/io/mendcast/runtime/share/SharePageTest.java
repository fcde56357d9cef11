package io.mendcast.runtime.share;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.sender.Sender;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.transport.driver.SenderDriver;
import io.mendcast.transport.endpoint.GroupSettings;
import io.mendcast.transport.endpoint.GroupSockets;
import io.mendcast.transport.endpoint.Interfaces;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.NetworkThread;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HexFormat;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The test plays the page's part, with a real sender on the loopback interface behind it. */
class SharePageTest {
  private static final String KEY_FRAME = "000001670100000168010000016588";
  private static final String TIMES = "00000000000000000000000000000000";
  private static final String START = "{\"type\":\"start\",\"sound\":\"opus\"}";

  private final InetSocketAddress address = Addresses.freeOnLoopback();
  private final String host = Addresses.format(address);
  private final CompletableFuture<String> url = new CompletableFuture<>();
  private final BlockingQueue<String> sent = new LinkedBlockingQueue<>();
  private final HttpClient client = HttpClient.newHttpClient();
  private final NetworkThread network = NetworkThread.start();
  private final SharePage page =
      new SharePage(
          address,
          "Room <4>",
          new EncoderSettings(3e6, Recovery.KEYFRAME, 1, 1, Duration.ofMillis(300)),
          url::complete);

  SharePageTest() throws IOException, InterruptedException {}

  @BeforeEach
  void startSender() throws IOException {
    InetSocketAddress group = new InetSocketAddress("239.255.77.9", address.getPort());
    Sender sender =
        new Sender(SenderSettings.builder(group).encodedRate(3e6).build(), Wire.plain(), 1);
    sender.tapPackets(packet -> sent.add(new String(packet, ISO_8859_1)));
    GroupSettings loopback = new GroupSettings(group, Interfaces.byName("127.0.0.1"), null, 1, 0);
    page.input()
        .feed(
            SenderDriver.start(sender, new GroupSockets(network, loopback).bindSender(null))
                .inlet());
  }

  @AfterEach
  void close() {
    page.close();
    page.input().close();
    network.close();
  }

  @Test
  void onlyTheSecretAddressUnderALoopbackNameGetsThePage() throws IOException {
    assertThat(path()).matches("/\\p{XDigit}{32}/");
    assertThat(get(path(), "Host: " + host)).startsWith("HTTP/1.1 200").contains(">Share<");
    assertThat(get(path() + "worker.js", "Host: localhost:1")).contains("text/javascript");
    assertThat(get(path() + "none.js", "Host: " + host)).startsWith("HTTP/1.1 404");

    for (String path :
        new String[] {"/", "/feed", "/" + "0".repeat(32) + "/", path() + "../a.js"}) {
      assertThat(get(path, "Host: " + host)).startsWith("HTTP/1.1 403").doesNotContain(path());
    }
    for (String header : new String[] {"Host: localhost.example.org", "Host: a!b", "Accept: *"}) {
      assertThat(get(path(), header)).startsWith("HTTP/1.1 403");
    }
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
    awaitSent("LIVE");
    assertThat(tab.await("orders")).contains("videoRate");
    assertThat(page.input().problem()).isEmpty();

    tab.send("03" + TIMES + "0000000f" + KEY_FRAME + "000000050000014188");
    tab.socket.sendClose(WebSocket.NORMAL_CLOSURE, "").join();
    awaitSent("mendcast-paused!");
  }

  @Test
  void aSecondTabTakesOverOnlyWhenItSharesAndKeepsTheStreamsCodec() throws InterruptedException {
    Tab first = new Tab().start();
    Tab second = new Tab();
    assertThat(second.await("hello")).contains("Room <4>");
    second.socket.sendText("{\"type\":\"pause\"}", true).join();
    first.send("01" + TIMES + KEY_FRAME + "4f4e45");
    awaitSent("ONE");

    second.socket.sendText(START.replace("opus", "aac"), true).join();
    assertThat(second.await("started")).contains("opus");
    first.await("replaced");
    first.socket.sendClose(WebSocket.NORMAL_CLOSURE, "").join();
    second.send("01" + TIMES + KEY_FRAME + "54574f");
    awaitSent("TWO");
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
    awaitSent("NEXT");
  }

  @Test
  void theNumberOfTabsIsLimited() throws InterruptedException {
    for (int i = 0; i < 8; i++) {
      new Tab().await("hello");
    }

    assertThat(new Tab().await("refused")).contains("8 tabs");
  }

  private String path() {
    return URI.create(url.join()).getPath();
  }

  private String get(String path, String headers) throws IOException {
    try (Socket socket = new Socket(address.getAddress(), address.getPort())) {
      String request = "GET " + path + " HTTP/1.1\r\n" + headers + "\r\n\r\n";
      socket.getOutputStream().write(request.getBytes(ISO_8859_1));
      return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
    }
  }

  private void awaitSent(String words) throws InterruptedException {
    take(sent, words);
  }

  private static String take(BlockingQueue<String> queue, String words)
      throws InterruptedException {
    String next = queue.take();
    while (!next.contains(words)) {
      next = queue.take();
    }
    return next;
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
      return take(messages, "\"type\":\"" + type + "\"");
    }
  }
}
