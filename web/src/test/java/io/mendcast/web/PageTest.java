package io.mendcast.web;

import static io.mendcast.web.TestStream.LIVE_VIDEO;
import static io.mendcast.web.TestStream.clip;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.mendcast.testkit.Browser;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.web.SenderState.Presence;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.net.URLConnection;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The words, buttons and links around the picture, in Chromium. */
@Timeout(120)
@Slow
@SuppressWarnings("try") // Streams are only held open.
class PageTest {
  private static final String FRAMES = "-frames:v 3 -an " + LIVE_VIDEO;

  private static Browser browser;

  private final TestSite site = new TestSite();
  private final List<WebChannel> channels = new ArrayList<>();

  @BeforeAll
  static void startBrowser(@TempDir Path profile) throws IOException {
    Needs.program("chromium");
    browser = Browser.start(List.of(), profile);
    browser.runInEachPage(PlayerCases.probe());
  }

  @AfterAll
  static void endBrowser() {
    if (browser != null) {
      browser.close();
    }
  }

  @AfterEach
  void leavePage() throws IOException {
    browser.open("about:blank");
    browser.resize(800, 600);
    channels.forEach(WebChannel::close);
  }

  @Test
  void showsANameAsText() throws Exception {
    String name = "</title><img src=x onerror=\"alert('x')\"> &amp; \"Room\"";
    TestStream.write(add(name), clip(FRAMES));
    WebChannel other = add("other");
    openAndAwaitPicture(site.url("/"));

    assertThat(text("h1")).isEqualTo(name).isEqualTo(text("nav a"));
    assertThat(browser.evaluate("document.title").asText()).startsWith(name);
    assertThat(browser.evaluate("document.images.length").asInt()).isZero();
    assertThat(other.clients()).isZero();
  }

  @Test
  void saysWhyNothingPlays() throws Exception {
    add("first");
    WebChannel channel = add("second");
    channel.follow(() -> new SenderState(Presence.OTHER_KEY, false, false));
    browser.open(site.url("/second/"));
    awaitText(".message", "wrong key");

    channel.follow(() -> new SenderState(Presence.ENDED, false, false));
    awaitText(".message", "The stream has ended");

    channels.remove(channel);
    channel.close();
    awaitText(".message", "does not have this channel");
    browser.open(site.url("/never/"));
    awaitText("h1", "never");
    assertThat(text(".reception")).isEqualTo("Removed");
  }

  @Test
  void anEmptySiteSaysSoAndAChannelThatIsNotJoinedPlaysFromThePagesOneRequest() throws Exception {
    try (Closeable kept = WebSite.keepOpen(site.address, AllowedOrigins.NONE)) {
      browser.open(site.url("/"));
      awaitText(".message", "No stream is announced");

      Semaphore requests = new Semaphore(0);
      WebChannel channel = add("News");
      channel.onRequest(requests::release);
      channel.follow(() -> new SenderState(Presence.NOT_JOINED, false, false));
      requests.acquire();
      channel.follow(() -> new SenderState(Presence.PRESENT, false, false));
      TestStream.write(channel, clip(FRAMES));

      browser.await("probe.shown.at(-1) === 3");
      assertThat(requests.availablePermits()).isZero();
    }
  }

  @Test
  void theRootStaysWithItsChannelWhenAnotherBecomesTheFirst() throws Exception {
    TestStream.write(add("News"), clip(FRAMES));
    openAndAwaitPicture(site.url("/"));

    channels.add(site.add("Arts", 0));

    awaitText("nav a", "Arts");
    assertThat(text("h1")).isEqualTo("News");
  }

  @Test
  void pausesAreToldBelowThePictureAlsoInFullScreen() throws Exception {
    String uuid = HexFormat.of().formatHex("mendcast-paused!".getBytes(StandardCharsets.US_ASCII));
    WebChannel channel = add("");
    try (TestStream card =
        new TestStream(
            channel, clip(FRAMES + " -g 1 -bsf:v h264_metadata=sei_user_data=" + uuid + "+x"))) {
      browser.open(site.url("/"));
      awaitText(".note", "The sender has paused");
    }
    TestStream.write(channel, clip(FRAMES));
    browser.await("!probe.text('.note').includes('paused')");

    browser.press("k");
    browser.press("f");
    browser.await("document.querySelector('.filling:fullscreen .pause')?.checkVisibility()");
    assertThat(text(".note")).isEqualTo("Paused");
    assertThat(text(".message")).isEmpty();
    assertThat(edge(".note", "top")).isGreaterThanOrEqualTo(edge(".picture", "bottom"));
  }

  @Test
  void soundStaysOnAndTheChosenChannelInViewOnAPhone() throws Exception {
    for (int i = 1; i < 9; i++) {
      add("Lecture hall " + i);
    }
    byte[] clip = clip("-t 4 " + LIVE_VIDEO + " -c:a aac");
    try (TestStream first = new TestStream(channels.get(0), clip);
        TestStream last = new TestStream(add("Last"), clip)) {
      browser.resize(360, 640);
      browser.open(site.url("/last/"));
      awaitText(".sound", "Sound on");
      assertThat(edge("[aria-current]", "right")).isBetween(0.0, 360.0);
      assertThat(browser.evaluate("document.documentElement.scrollWidth").asInt()).isEqualTo(360);

      browser.press("m");
      browser.evaluate("document.querySelector('nav a').click(), probe.webAudioSeconds = 0");
      browser.await("probe.soundSeconds() > 0.2");
      assertThat(text("h1")).isEqualTo("Lecture hall 1");
      assertThat(browser.evaluate("location.pathname").asText()).isEqualTo("/lecture-hall-1/");
      assertThat(edge("[aria-current]", "left")).isBetween(0.0, 360.0);
    }
  }

  @Test
  void fourPicturesWithTheirScoresTakeOneConnection() throws Exception {
    for (int i = 1; i <= 4; i++) {
      add("").describe("Four <ways> compared.", i + "0% intact");
      TestStream.write(channels.get(i - 1), clip(FRAMES));
    }
    browser.resize(1280, 720);
    browser.open(site.url("/?all"));
    browser.await("document.querySelectorAll('canvas:not([hidden])').length === 4");
    TestStream.write(channels.get(3), clip("-frames:v 2 -an -s 384x216 " + LIVE_VIDEO));
    browser.await("document.querySelectorAll('canvas')[3].width === 384");

    assertThat(channels).allMatch(each -> each.clients() == 1 && each.stream().clients() == 0);
    assertThat(text("#comparison")).isEqualTo("Four <ways> compared.");
    try (TestStream stream = new TestStream(channels.get(3), clip(FRAMES))) {
      awaitText(".screen:last-child .reception", "40% intact");
    }
    assertThat(browser.evaluate("document.documentElement.scrollHeight").asInt()).isEqualTo(720);
  }

  @Test
  void playsAndSavesAPlaylistInAFolderOfAProxy() throws Exception {
    add("first");
    TestStream.write(add("News"), clip(FRAMES));
    HttpServer proxy = HttpServer.create(new InetSocketAddress(site.address.getAddress(), 0), 0);
    ExecutorService threads = Executors.newCachedThreadPool();
    proxy.setExecutor(threads);
    proxy.createContext(
        "/tv/",
        exchange -> {
          String url = site.url(exchange.getRequestURI().toString().substring("/tv".length()));
          URLConnection upstream = URI.create(url).toURL().openConnection(Proxy.NO_PROXY);
          try (exchange;
              InputStream in = upstream.getInputStream()) {
            exchange
                .getResponseHeaders()
                .putAll(Map.of("Content-Type", List.of(upstream.getContentType())));
            exchange.sendResponseHeaders(200, 0);
            byte[] bytes = new byte[1 << 16];
            for (int count = in.read(bytes); count > 0; count = in.read(bytes)) {
              exchange.getResponseBody().write(bytes, 0, count);
              exchange.getResponseBody().flush();
            }
          }
        });
    proxy.start();
    try {
      String root = "http://127.0.0.1:" + proxy.getAddress().getPort() + "/tv/";
      openAndAwaitPicture(root + "news/");

      String link = "document.getElementById('playlist')";
      assertThat(browser.evaluate(link + ".download").asText()).isEqualTo("news.m3u");
      assertThat(browser.evaluate("fetch(" + link + ".href).then(r => r.text())").asText().lines())
          .containsExactly("#EXTM3U", "#EXTINF:-1,News", root + "news/live.ts");
      assertThat(browser.evaluate("document.querySelector('nav a').href").asText())
          .isEqualTo(root + "first/");
    } finally {
      proxy.stop(0);
      threads.shutdownNow();
    }
  }

  private WebChannel add(String name) throws IOException {
    WebChannel channel = site.add(name, channels.size() + 1);
    channels.add(channel);
    return channel;
  }

  private static void openAndAwaitPicture(String url) throws Exception {
    browser.open(url);
    browser.await("window.probe?.shown.at(-1) === 3");
  }

  private static void awaitText(String selector, String part) throws Exception {
    browser.await("window.probe?.text('%s').includes('%s')".formatted(selector, part));
  }

  private static String text(String selector) throws IOException {
    return browser.evaluate("probe.text('" + selector + "')").asText();
  }

  private static double edge(String selector, String side) throws IOException {
    String box = "document.querySelector('" + selector + "').getBoundingClientRect()";
    return browser.evaluate(box + "." + side).asDouble();
  }
}
