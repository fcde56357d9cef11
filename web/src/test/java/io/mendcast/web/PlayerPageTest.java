package io.mendcast.web;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.ts.TsPacket;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.message.Packet;
import io.mendcast.testkit.Browser;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import io.mendcast.testkit.TestClip;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The page in Chromium. Streams are written at once, so it has no more than a test gives it. */
@Timeout(120)
@Slow
class PlayerPageTest {
  private static final String VIDEO = "document.querySelector('video')";
  private static final String TEXT = "document.body.innerText";

  private static Browser browser;

  private final TestSite site = new TestSite();

  @BeforeAll
  static void startBrowser(@TempDir Path profile) throws IOException {
    Needs.program("chromium");
    browser = Browser.start(List.of(), profile);
  }

  @AfterAll
  static void endBrowser() {
    if (browser != null) {
      browser.close();
    }
  }

  @Test
  void startsFromTheLastKeyFrameAndComesBackAfterDamageAndARestart() throws Exception {
    byte[] clip = TestClip.bytes();
    try (WebChannel channel = site.add("", 1)) {
      play(channel, clip);
      browser.open(site.url("/"));
      awaitTime(0.7);
      assertThat(browser.evaluate(VIDEO + ".videoWidth").asInt()).isEqualTo(640);

      // The sender starts again, and 20 packets of its first key frame are lost.
      play(channel, Arrays.copyOf(clip, 50 * PACKET_BYTES));
      play(
          channel,
          Arrays.copyOfRange(
              clip, 70 * PACKET_BYTES, clip.length / 2 / PACKET_BYTES * PACKET_BYTES));
      do {
        play(channel, clip);
      } while (!reaches(8));
    }
    browser.await(TEXT + ".includes('Offline')");

    try (WebChannel again = site.add("", 1)) {
      play(again, clip);
      browser.await(VIDEO + ".currentTime > 0.7 && " + VIDEO + ".currentTime < 2");
    }
  }

  @Test
  void goesOnWhenTheSenderRestartsRightAfterThePageHasStarted() throws Exception {
    byte[] clip = TestClip.bytes();
    try (WebChannel channel = site.add("", 1)) {
      play(channel, clip);
      browser.open(site.url("/"));
      awaitTime(0.5);
      play(channel, Arrays.copyOf(clip, 2000 * PACKET_BYTES));
      browser.await(VIDEO + ".buffered.end(0) > 2");
      assertThat(browser.evaluate(VIDEO + ".buffered.length").asInt()).isEqualTo(1);
    }
  }

  @Test
  void asksForAKeyFrameWhenItsDecoderFails() throws Exception {
    byte[] clip = TestClip.bytes();
    // Damage that no continuity counter tells of.
    for (int at = 0; at < clip.length; at += PACKET_BYTES) {
      if (!TsPacket.startsUnit(clip, at)) {
        Arrays.fill(clip, at + 100, at + PACKET_BYTES, (byte) 0xFF);
      }
    }
    try (WebChannel channel = site.add("", 1)) {
      play(channel, clip);
      browser.open(site.url("/"));
      while (!channel.pollKeyFrameWanted()) {
        Thread.sleep(20);
      }
      assertThat(channel.pollKeyFrameWanted()).isFalse();
    }
  }

  @Test
  void showsANameAsTextAndAnswersToTheKeyboard() throws Exception {
    String name = "</title><img src=x onerror=\"alert('x')\"> &amp; \"Room\"";
    try (WebChannel channel = site.add(name, 1);
        WebChannel other = site.add("other", 2)) {
      play(channel, TestClip.bytes());
      browser.open(site.url("/"));
      awaitTime(0.1);
      for (String selector : List.of("h1", "nav a")) {
        assertThat(
                browser.evaluate("document.querySelector('" + selector + "').textContent").asText())
            .isEqualTo(name);
      }
      assertThat(browser.evaluate("document.title").asText()).startsWith(name);
      assertThat(browser.evaluate("document.images.length").asInt()).isZero();

      browser.press("k");
      browser.press("m");
      browser.await(VIDEO + ".paused && !" + VIDEO + ".muted");
      browser.resize(360, 640);
      assertThat(browser.evaluate("document.documentElement.scrollWidth").asInt())
          .isLessThanOrEqualTo(360);
      assertThat(other.stream().clients()).isZero();
    }
  }

  @Test
  void offersVlcForACodecThatItCannotPlay() throws Exception {
    Path hevc = Needs.checkout().resolve("codec/src/test/resources/io/mendcast/codec/hevc.ts");
    try (WebChannel channel = site.add("", 1)) {
      play(channel, Files.readAllBytes(hevc));
      browser.open(site.url("/"));
      browser.await("document.querySelector('.message a')");
      assertThat(browser.evaluate(TEXT).asText()).contains("HEVC", "VLC", site.url("/1/live.ts"));
    }
  }

  @Test
  void playsThroughAHoleInTheSound(@TempDir Path folder) throws Exception {
    Needs.ffmpeg("libx264", "aac");
    Path clip = folder.resolve("clip.ts");
    String command =
        "ffmpeg -v error -f lavfi -i testsrc2=160x120:d=4 -f lavfi -i sine=d=4 -ac 2"
            + " -af aselect='not(between(t,1,2))' -c:v libx264 -preset ultrafast -c:a aac "
            + clip;
    assertThat(new ProcessBuilder(command.split(" ")).inheritIO().start().waitFor()).isZero();

    try (WebChannel channel = site.add("", 1)) {
      play(channel, Files.readAllBytes(clip));
      browser.open(site.url("/"));
      awaitTime(3.3);
      assertThat(browser.evaluate(VIDEO + ".buffered.length").asInt()).isEqualTo(1);
      assertThat(browser.evaluate(VIDEO + ".webkitAudioDecodedByteCount").asInt()).isPositive();
    }
  }

  private static void awaitTime(double seconds) throws Exception {
    browser.await(VIDEO + "?.currentTime > " + seconds + " && !" + VIDEO + ".seeking");
  }

  private static boolean reaches(double seconds) throws IOException {
    String later = "new Promise(done => setTimeout(() => done(%s.currentTime > %s), 500))";
    return browser.evaluate(later.formatted(VIDEO, seconds)).asBoolean();
  }

  private static void play(WebChannel channel, byte[] stream) {
    channel
        .reception()
        .observe(new PlayoutEvent.Play(new Packet(0, 0, stream)), SystemClock.nowNanos());
    channel.stream().write(stream);
  }
}
