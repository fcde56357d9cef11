package io.mendcast.runtime.share;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.mendcast.input.capture.Encoding;
import io.mendcast.input.capture.EncodingStats;
import io.mendcast.testkit.Browser;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The page's scripts. A canvas stands in for the screen, so that the test can do things to it. */
@Slow
@SuppressWarnings("NullAway.Init") // The browser starts before the tests.
class SharePageInChromiumTest {
  private static final String SCREEN =
      """
      if (location.search === "?old") delete window.MediaStreamTrackProcessor;
      const canvas = document.createElement("canvas");
      window.paint = (width, height) => Object.assign(canvas, { width, height }).getContext("2d").fillRect(0, 0, 9, 9);
      navigator.mediaDevices.getDisplayMedia = async ({ audio }) => {
        if (audio && window.deaf) throw new DOMException("", "NotReadableError");
        if (window.denied) throw new DOMException("", "NotAllowedError");
        paint(321, 181);
        setTimeout(paint, 500, 321, 181);
        return (window.shared = canvas.captureStream());
      };
      """;

  private static final String MARK = "mendcast-paused!";

  private static Browser browser;

  private final ServedPage served = new ServedPage();

  SharePageInChromiumTest() throws IOException, InterruptedException {}

  @BeforeAll
  static void startBrowser(@TempDir Path profile) throws IOException {
    Needs.program("chromium");
    browser = Browser.start(List.of(), profile);
    browser.runInEachPage(SCREEN);
  }

  @AfterAll
  static void closeBrowser() {
    if (browser != null) {
      browser.close();
    }
  }

  @BeforeEach
  void open() throws IOException, InterruptedException {
    browser.open(served.url());
    browser.await(
        "location.href == '" + served.url() + "' && document.querySelector('#share:enabled')");
  }

  @AfterEach
  void close() {
    served.close();
  }

  @Test
  void aStillPictureGoesOnThroughAResizeADenialAndTheBrowsersOwnStop()
      throws IOException, InterruptedException {
    assertThat(browser.evaluate("document.querySelector('h1').innerText").asText())
        .isEqualTo("Room <4>");
    browser.click("#share");
    awaitStats(stats -> stats.encoder().frames() > 15 && stats.format().width() == 320);
    awaitWords("came without its sound");

    browser.evaluate("paint(200, 151)");
    awaitStats(stats -> stats.format().height() == 150);

    browser.evaluate("window.denied = true");
    browser.click("#share");
    awaitWords("Nothing new was shared");
    assertThat(served.input().problem()).isEmpty();
    assertThat(served.sent).noneMatch(packet -> packet.contains(MARK));

    browser.evaluate("shared.getTracks()[0].dispatchEvent(new Event('ended'))");
    awaitWords("Sharing has stopped");
    served.awaitSent(MARK);

    long keyFrames = awaitStats(stats -> true).encoder().keyFrames();
    browser.evaluate("window.denied = false");
    browser.click("#share");
    awaitStats(stats -> stats.encoder().keyFrames() > keyFrames);
  }

  @Test
  void soundThatDoesNotStartDoesNotCostThePicture() throws IOException, InterruptedException {
    browser.evaluate("window.deaf = true");
    browser.click("#share");

    awaitWords("did not hand over the sound");
    assertThat(awaitStats(stats -> true).encoder().keyFrames()).isPositive();
  }

  @Test
  void aBrowserThatCannotShareIsToldWhichCan() throws IOException, InterruptedException {
    browser.open(served.url() + "?old");

    awaitWords("Chrome, Edge or Chromium");
    assertThat(browser.evaluate("document.querySelector('#share').disabled").asBoolean()).isTrue();
  }

  /** Its clock is 300 ppm fast, its frames come up to 30 ms late, and its first time is wrong. */
  @Test
  void aSoundCardsDriftIsResampledAway() throws IOException {
    JsonNode result =
        browser.evaluate(
            """
            (async () => {
              const { Mixer } = await import("./mixer.js");
              const { TrackClock } = await import("./track-clock.js");
              const result = { gaps: 0, worst: 0, clicks: 0 };
              let next = null, loud = false;
              const mixer = new Mixer(([plane], captured) => {
                result.gaps += captured > 3000 && Math.abs(captured - next) > 0.01;
                next = captured + plane.length / 48;
                plane.forEach((sample, i) => {
                  if (sample > 0.25 && !loud && captured > 3000) {
                    const at = captured + i / 48;
                    result.worst = Math.max(result.worst, Math.abs(at - 1000 * Math.round(at / 1000)));
                    result.clicks++;
                  }
                  loud = sample > 0.25;
                });
              });
              const clock = new TrackClock();
              const msEach = 1000 / 44100 / 1.0003;
              let now = 0;
              for (let frame = 0; frame < 20000; frame++) {
                const plane = new Float32Array(441);
                for (let i = 0; i < 441; i++) plane[i] = ((441 * frame + i) * msEach) % 1000 < 100 ? 0.5 : 0;
                now = Math.max(now, 441 * (frame + 1) * msEach + (frame % 7) * 5 * (frame % 50 < 40));
                const captured = clock.captured(frame ? 10 * frame : 2000, 10, now);
                mixer.add("card", [plane, plane], 44100, captured);
              }
              return result;
            })()
            """);

    assertThat(result.path("gaps").asInt()).isZero();
    assertThat(result.path("clicks").asInt()).isCloseTo(197, within(1));
    assertThat(result.path("worst").asDouble()).isLessThan(3);
  }

  @Test
  void aSlowSourceGetsLargerFramesAndAStillOneTheLargest() throws IOException {
    JsonNode rates =
        browser.evaluate(
            """
            import("./frame-budget.js").then(({ FrameBudget }) =>
              [[30, 9000], [15, 9000], [2, 9000], [30, 40]].map(([rate, bytes]) => {
                const budget = new FrameBudget(30, true);
                for (let frame = 0; frame < 90; frame++) {
                  budget.handleFrame((1000 * frame) / rate);
                  budget.handleChange(bytes, 3e6);
                }
                return budget.frameRate();
              }))
            """);

    assertThat(rates).hasToString("[30,15,10,2]");
  }

  @Test
  void anEncoderThatTheBrowserTakesBackInAPauseIsReplaced() throws IOException {
    JsonNode events =
        browser.evaluate(
            """
            import("./picture-encoder.js").then(({ PictureEncoder }) => new Promise((done) => {
              const events = [];
              let sharing = true, takeBack;
              window.VideoEncoder = class extends VideoEncoder {
                constructor(callbacks) {
                  super(callbacks);
                  takeBack ??= () => {
                    this.close();
                    callbacks.error(new DOMException("reclaimed", "QuotaExceededError"));
                  };
                }
              };
              const pauseAndResume = () => {
                sharing = false;
                takeBack();
                sharing = true;
                pictures.restart();
              };
              const pictures = new PictureEncoder({ frameRate: 30, bitrate: 1e6 }, {
                hasRoom: () => sharing,
                picture: ({ type }) => (events.push(type) === 1 ? queueMicrotask(pauseAndResume) : done(events)),
                failed: ({ message }) => done([...events, message]),
                size() {},
                card() {},
              });
              pictures.changeSource("text");
              const pen = new OffscreenCanvas(320, 180).getContext("2d");
              pictures.add(new VideoFrame(pen.canvas, { timestamp: 0 }), performance.now());
            }))
            """);

    assertThat(events).hasToString("[\"key\",\"key\"]");
  }

  private static void awaitWords(String words) throws IOException, InterruptedException {
    browser.await("document.body?.innerText.includes('" + words + "')");
  }

  private EncodingStats awaitStats(Predicate<EncodingStats> holds) throws InterruptedException {
    Encoding input = (Encoding) served.input();
    while (input.encoding().filter(holds).isEmpty()) {
      Thread.sleep(20);
    }
    return input.encoding().orElseThrow();
  }
}
