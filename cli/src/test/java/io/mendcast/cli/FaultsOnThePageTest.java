package io.mendcast.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.Closer;
import io.mendcast.testkit.Browser;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import io.mendcast.testkit.TestClip;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.ConnectException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/**
 * Stages faults side by side, in the channels of one sender, one receiver and one proxy, and reads
 * of each on the status page within ten seconds.
 */
@Slow
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@SuppressWarnings("NullAway.Init")
class FaultsOnThePageTest {
  private static final Duration PROMISED = Duration.ofSeconds(10);
  private static final Duration STARTING = Duration.ofSeconds(60);
  private static final HttpClient HTTP = HttpClient.newHttpClient();
  private static final int DATAGRAM_BYTES = 7 * 188;

  private static final String SENDER =
      """
      latency = "1s"
      [[channel]]
      name = "news"
      group = "239.255.78.1:GROUP"
      input = "clip.ts"
      loop = true
      listen = "127.0.0.1:REPORTS"
      [[channel]]
      name = "camera"
      group = "239.255.78.2:GROUP"
      input = "udp://127.0.0.1:CAMERA"
      encode = "h264"
      no-feedback = true
      [[channel]]
      name = "dead"
      group = "239.255.78.3:GROUP"
      input = "udp://127.0.0.1:UNUSED"
      [[channel]]
      name = "web"
      group = "239.255.78.4:GROUP"
      input = "http://127.0.0.1:UNUSED/live.ts"
      [[channel]]
      name = "sealed"
      group = "239.255.78.5:GROUP"
      input = "slow.ts"
      loop = true
      key-file = "right.key"
      listen = "127.0.0.1:SEALED"
      [[channel]]
      name = "film"
      group = "239.255.78.6:GROUP"
      input = "start.ts"
      latency = "30s"
      [[channel]]
      name = "lossy"
      group = "239.255.78.7:GROUP"
      input = "clip.ts"
      loop = true
      repair-budget = "BUDGET"
      """;

  private static final String RECEIVER =
      """
      [[channel]]
      name = "keyless"
      group = "239.255.78.5:GROUP"
      output = "keyless.ts"
      [[channel]]
      name = "wrong"
      group = "239.255.78.5:GROUP"
      key-file = "wrong.key"
      output = "wrong.ts"
      [[channel]]
      name = "dead"
      group = "239.255.78.3:GROUP"
      output = "dead.ts"
      [[channel]]
      name = "film"
      group = "239.255.78.6:GROUP"
      output = "film.ts"
      [[channel]]
      name = "news"
      group = "239.255.78.1:GROUP"
      viewer-name = "<b>kitchen"
      output = "news.ts"
      [[channel]]
      name = "sealed"
      group = "239.255.78.5:GROUP"
      key-file = "right.key"
      feedback = "127.0.0.1:BAD_PROXY"
      output = "sealed.ts"
      """;

  private static final String PROXY =
      """
      [[channel]]
      name = "keyless"
      listen = "127.0.0.1:BAD_PROXY"
      upstream = "127.0.0.1:SEALED"
      [[channel]]
      name = "news"
      listen = "127.0.0.1:GOOD_PROXY"
      upstream = "127.0.0.1:REPORTS"
      """;

  private static final List<String> PORT_NAMES =
      List.of("GROUP", "REPORTS", "CAMERA", "UNUSED", "SEALED", "BAD_PROXY", "GOOD_PROXY");

  @RegisterExtension final Mendcast mendcast = new Mendcast();
  @TempDir Path folder;
  private final List<Integer> ports = PORT_NAMES.stream().map(name -> Mendcast.freePort()).toList();
  private final int senderPage = Mendcast.freePort();
  private final int receiverPage = Mendcast.freePort();
  private final int proxyPage = Mendcast.freePort();
  private final Thread camera = new Thread(this::feedCamera);
  private Browser browser;
  private long deadlineNanos;

  @Test
  void thePageNamesEachFault() throws Exception {
    Needs.program("chromium");
    Needs.library("libx264.so.164");
    Needs.ffmpegDecoders("h264");
    try (Closer closer = Closer.create()) {
      writeFiles();
      Process hall = viewer("hall", "--feedback=127.0.0.1:" + port("GOOD_PROXY"));
      Process guest = viewer("guest");
      start("proxy", PROXY, proxyPage);
      start("receive", RECEIVER, receiverPage);
      browser = Browser.start(List.of(), folder.resolve("profile"));
      closer.register(browser::close);
      InetSocketAddress lossy = new InetSocketAddress("239.255.78.7", port("GROUP"));
      closer.register(LossyViewer.start(lossy, "sofa", 0));
      closer.register(LossyViewer.start(lossy, "porch", 0.03));
      closer.register(LossyViewer.start(lossy, "garden", 0.33));
      awaitServer(proxyPage);
      awaitServer(receiverPage);
      start("send", sender("10%"), senderPage);
      closer.register(camera::interrupt);
      camera.start();
      awaitServer(senderPage);
      // A browser and a server take long over their first page, while the processes warm up.
      for (int page : List.of(proxyPage, receiverPage, senderPage)) {
        read(page, "news", "#verdict", ".");
      }

      readFaultsThatAreThereFromTheStart();
      keepASelection();
      String advised = awaitTheRest();

      hall.destroyForcibly();
      guest.toHandle().destroy();
      camera.interrupt();
      save("send", sender(advised));
      readFaultsThatCameLater();
      refuseAnEdit(advised);
    }
  }

  private void readFaultsThatAreThereFromTheStart() throws Exception {
    allow(PROMISED);
    read(senderPage, "web", "#verdict", "The input is down: .*127.0.0.1.*refused");
    assertThat(get(senderPage, "/health")).containsPattern("web starting\\. .*refused");
    read(senderPage, "dead", "#verdict", "Nothing heard from udp://.* for \\d+ s");
    read(receiverPage, "keyless", "#verdict", "^Ignoring .* sealed with a key.*other hosts\\.$");
    read(receiverPage, "wrong", "#verdict", "^Ignoring .* sealed with another key.*key-file\\.$");
    read(receiverPage, "dead", "#verdict", "^The sender is running, but its input has been silent");
    read(receiverPage, "film", "#verdict", "^The sender has ended its stream\\.$");
    read(proxyPage, "keyless", "#verdict", "^Ignoring .* sealed with a key.*other hosts\\.$");
  }

  /** Waits for what must be well before it breaks, and returns the budget that is advised. */
  private String awaitTheRest() throws Exception {
    allow(STARTING);
    read(senderPage, "camera", "#verdict", "^Sending without feedback");
    read(senderPage, "news", "#verdict", "^The receivers get the whole picture");
    for (String name : List.of("<b>kitchen", "guest", "hall via 127.0.0.1")) {
      read(senderPage, "news", "#tables", name);
    }
    read(senderPage, "news", "#tables", "source packets[^$]*datagrams rejected[^$]*link faults");
    String advice = "10% is too small for garden, which loses [234]\\d%. About (\\d+%) would do";
    return read(senderPage, "lossy", "#verdict", advice).group(1);
  }

  private void keepASelection() throws Exception {
    allow(PROMISED);
    String sent = read(senderPage, "news", "#tables", "source bytes\\s+([\\d,]+)").group(1);
    String row = "document.querySelector('[data-key=source_packets]')";
    browser.evaluate("getSelection().selectAllChildren(" + row + ")");
    String selected = browser.evaluate("getSelection().toString()").asText();

    for (int updates = 0; updates < 2; updates++) {
      String other = "source bytes\\s+(?!" + sent + ")([\\d,]+)";
      sent = read(senderPage, "news", "#tables", other).group(1);
    }

    assertThat(selected).containsPattern("source packets\\s+\\d");
    assertThat(browser.evaluate("getSelection().toString()").asText()).isEqualTo(selected);
    browser.evaluate("getSelection().removeAllRanges()");
  }

  private void readFaultsThatCameLater() throws Exception {
    allow(PROMISED);
    read(senderPage, "lossy", "#verdict", "^(?![^$]*too small)");
    read(senderPage, "camera", "#verdict", "^Nothing heard from udp://.*last picture, frozen");
    read(
        senderPage,
        "news",
        "#verdict",
        "^Gone without a goodbye: hall \\(not heard for \\d+ s\\)\\.$");
    read(senderPage, "news", "#tables", "^(?![^$]*guest)Gone without a goodbye[^$]*hall via");
    browser.resize(360, 640);
    read(
        senderPage, "news", "#summary", "^\\d of 20 channels need attention\\. Input down: web\\.");
    read(senderPage, "news", "#summary", "Input silent: camera, dead\\..*not heard: news\\.");

    assertThat(browser.evaluate("summary.getBoundingClientRect().bottom").asInt()).isLessThan(640);
    assertThat(browser.evaluate("document.documentElement.scrollWidth").asInt()).isLessThan(361);
    assertThat(get(senderPage, "/metrics"))
        .contains("mendcast_problem{cause=\"input-silent\",channel=\"camera\",role=\"send\"} 1")
        .contains("mendcast_receivers_gone{channel=\"news\",role=\"send\"} 1");
    assertThat(Files.readString(folder.resolve("send.log")))
        .containsPattern("WARN \\[camera] nothing heard from udp://")
        .containsPattern("WARN \\[news] .*hall")
        .doesNotContain("WARN [film]");
    assertThat(Files.readString(folder.resolve("receive.log")))
        .doesNotContain("[film] the sender is");
  }

  private void refuseAnEdit(String budget) throws Exception {
    allow(PROMISED);
    save("send", sender("five"));
    read(senderPage, "news", "#verdict", "config edit was refused.*send.toml:\\d+: repair-budget");
    read(senderPage, "news", "#summary", "Config edit refused: all");
    save("send", sender(budget));
    read(senderPage, "news", "#summary", "^(?!.*Config)");
  }

  private void allow(Duration time) {
    deadlineNanos = System.nanoTime() + time.toNanos();
  }

  /** Chooses a channel on a page, and waits until a part of that page has some words. */
  private Matcher read(int page, String channel, String part, String words) throws Exception {
    String script =
        """
        (() => {
          const link = [...document.querySelectorAll("nav a")].find((a) => a.firstChild.data === "%s");
          if (location.port !== "%d" || !link) return null;
          if (link.ariaCurrent === "true") return document.querySelector("%s").innerText.trim();
          link.click();
          return null;
        })()"""
            .formatted(channel, page, part);
    if (browser.evaluate("location.port").asInt() != page) {
      browser.open("http://127.0.0.1:" + page + "/");
    }
    while (true) {
      String text = browser.evaluate(script).textValue();
      Matcher found = Pattern.compile(words).matcher(String.valueOf(text));
      if (text != null && found.find()) {
        return found;
      }
      assertThat(deadlineNanos - System.nanoTime())
          .as("%s of %s lacks %s: %s", part, channel, words, text)
          .isPositive();
      Thread.sleep(50);
    }
  }

  private static String sender(String budget) {
    StringBuilder config = new StringBuilder(SENDER.replace("BUDGET", budget));
    for (int i = 8; i <= 20; i++) {
      config.append(
          """
          [[channel]]
          name = "ch%d"
          group = "239.255.78.%d:GROUP"
          input = "slow.ts"
          loop = true
          no-feedback = true
          repair-budget = "0%%"
          """
              .formatted(i, i));
    }
    return config.toString();
  }

  private void writeFiles() throws IOException {
    Files.write(folder.resolve("clip.ts"), TestClip.bytes());
    Files.write(folder.resolve("start.ts"), Arrays.copyOf(TestClip.bytes(), 70 * DATAGRAM_BYTES));
    Files.write(folder.resolve("slow.ts"), thinned());
    for (String name : List.of("right.key", "wrong.key")) {
      assertThat(Run.of("keygen", folder.resolve(name).toString()).exitCode()).isZero();
    }
  }

  /** Returns a stream that costs next to nothing to send: the first packet of each unit. */
  private static byte[] thinned() {
    byte[] clip = TestClip.bytes();
    ByteArrayOutputStream kept = new ByteArrayOutputStream();
    for (int at = 0; at < clip.length; at += 188) {
      boolean startsUnit = (clip[at + 1] & 0x40) != 0;
      if (startsUnit) {
        kept.write(clip, at, 188);
      }
    }
    return kept.toByteArray();
  }

  /** Sends the clip again and again, at about its own rate. */
  private void feedCamera() {
    byte[] clip = TestClip.bytes();
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (DatagramSocket socket = new DatagramSocket(0, loopback)) {
      for (int at = 0; ; at = at + DATAGRAM_BYTES < clip.length ? at + DATAGRAM_BYTES : 0) {
        int length = Math.min(DATAGRAM_BYTES, clip.length - at);
        socket.send(new DatagramPacket(clip, at, length, loopback, port("CAMERA")));
        Thread.sleep(7);
      }
    } catch (InterruptedException unplugged) {
      Thread.currentThread().interrupt();
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }

  private Process viewer(String name, String... options) throws IOException {
    ProcessBuilder command =
        Mendcast.bare(
            "receive",
            "--interface=127.0.0.1",
            "--group=239.255.78.1:" + port("GROUP"),
            "--viewer-name=" + name,
            "--output=" + folder.resolve(name + ".ts"));
    command.command().addAll(List.of(options));
    return mendcast.start(command.redirectError(ProcessBuilder.Redirect.DISCARD));
  }

  private void start(String role, String config, int page) throws IOException {
    save(role, config);
    mendcast.start(
        Mendcast.bare(role, "--config=" + role + ".toml", "--status=" + page)
            .directory(folder.toFile())
            .redirectError(folder.resolve(role + ".log").toFile()));
  }

  private void save(String role, String config) throws IOException {
    String text = "interface = '127.0.0.1'\n" + config;
    for (String name : PORT_NAMES) {
      text = text.replace(name, String.valueOf(port(name)));
    }
    Files.writeString(folder.resolve(role + ".toml"), text);
  }

  private int port(String name) {
    return ports.get(PORT_NAMES.indexOf(name));
  }

  /** Returns once all channels of a process have started, but for the one whose input is down. */
  private void awaitServer(int page) throws Exception {
    for (allow(STARTING); ; Thread.sleep(200)) {
      try {
        if (get(page, "/health").lines().allMatch(line -> line.matches("ok|web .*"))) {
          return;
        }
      } catch (ConnectException notYet) {
        assertThat(deadlineNanos - System.nanoTime()).as("%s", notYet).isPositive();
      }
    }
  }

  private static String get(int page, String path) throws Exception {
    URI uri = URI.create("http://127.0.0.1:" + page + path);
    return HTTP.send(HttpRequest.newBuilder(uri).build(), HttpResponse.BodyHandlers.ofString())
        .body();
  }
}
