package io.mendcast.web;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static io.mendcast.web.TestStream.LIVE_VIDEO;
import static io.mendcast.web.TestStream.clip;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.mendcast.testkit.Browser;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import io.mendcast.testkit.TestClip;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The player in Chromium, with the cases that do not depend on the browser. */
@Slow
@SuppressWarnings("try") // Streams are only held open.
class ChromiumPlayerTest extends PlayerCases {
  private static Browser browser;

  @BeforeAll
  static void startBrowser(@TempDir Path profile) throws IOException {
    Needs.program("chromium");
    browser = Browser.start(List.of(), profile);
    browser.runInEachPage(probe());
  }

  @AfterAll
  static void endBrowser() {
    if (browser != null) {
      browser.close();
    }
  }

  @Override
  void open(String url) throws IOException {
    browser.open(url);
  }

  @Override
  JsonNode evaluate(String expression) throws IOException {
    return browser.evaluate(expression);
  }

  @Override
  void press(String key) throws IOException {
    browser.press(key);
  }

  @Test
  void comesBackAfterALostKeyFrameAndARestartOfTheReceiver() throws Exception {
    byte[] demo = TestClip.bytes();
    try (WebChannel channel = site.add("", 1)) {
      TestStream.write(channel, clip("-frames:v 3 -an " + LIVE_VIDEO));
      open(site.url("/"));
      await("probe.shown.at(-1) === 3");

      // The sender starts again, and 20 packets of its first key frame are lost.
      TestStream.write(channel, Arrays.copyOf(demo, 50 * PACKET_BYTES));
      TestStream.write(channel, Arrays.copyOfRange(demo, 70 * PACKET_BYTES, 2000 * PACKET_BYTES));
      await("probe.width() === 640");
    }
    await("probe.text('.reception') === 'Offline'");

    try (WebChannel again = site.add("", 1)) {
      TestStream.write(again, clip("-frames:v 3 -an " + LIVE_VIDEO));
      await("probe.width() === 192 && probe.shown.at(-1) === 3");
    }
  }

  @Test
  void decodesOnWithoutAKeyFrameAfterItsDecoderHasClosedAndAsksForOne() throws Exception {
    List<byte[]> frames = framesOf(clip("-t 2 -an " + LIVE_VIDEO));
    try (WebChannel channel = site.add("", 1)) {
      frames.subList(0, 10).forEach(frame -> TestStream.write(channel, frame));
      open(site.url("/"));
      await("probe.shown.at(-1) === 10");
      assertThat(channel.pollKeyFrameWanted()).isFalse();

      evaluate("probe.shown.length = 0");
      garble(frames.get(10));
      frames.subList(10, 20).forEach(frame -> TestStream.write(channel, frame));
      // Bars that change again after the lost frame are right again.
      await("probe.shown.at(-1) === 20");
      while (!channel.pollKeyFrameWanted()) {
        Thread.sleep(20);
      }
    }
  }

  @Test
  void aSlowViewerSkipsToTheNewestKeyFrame() throws Exception {
    List<byte[]> frames = framesOf(clip("-t 20 -an " + LIVE_VIDEO));
    try (WebChannel channel = site.add("", 1)) {
      TestStream.write(channel, frames.get(0));
      open(site.url("/"));
      await("probe.shown.at(-1) === 1");
      evaluate(
          """
          void (VideoDecoder.prototype.decode = ((decode) => function (chunk) {
            probe.decoded = (probe.decoded ?? 0) + 1;
            for (const end = performance.now() + 50; performance.now() < end; );
            decode.call(this, chunk);
          })(VideoDecoder.prototype.decode))
          """);

      frames.subList(1, 480).forEach(frame -> TestStream.write(channel, frame));
      await("probe.shown.at(-1) === 480");
      assertThat(evaluate("probe.decoded").asInt()).isLessThan(240);
    }
  }

  @Test
  void turnsToMediaSourceForAStreamThatWebCodecsRefuses() throws Exception {
    try (WebChannel channel = site.add("", 1)) {
      open(site.url("/"));
      await("probe.text('h1')");
      evaluate(
          """
          void (VideoDecoder.prototype.configure = ((configure) => function (settings) {
            configure.call(this, { ...settings, codec: "unknown" });
          })(VideoDecoder.prototype.configure))
          """);
      TestStream.write(channel, clip("-frames:v 3 -an " + LIVE_VIDEO));
      await("probe.shown.at(-1) === 3");
      assertThat(evaluate("probe.usesCanvas()").asBoolean()).isFalse();
    }
  }

  @ParameterizedTest
  @EnumSource
  void startsInAStreamThatRefreshesGraduallyAndHasNoIdrFrame(Decoder decoder) throws Exception {
    List<byte[]> frames = framesOf(clip("-t 2 -an " + LIVE_VIDEO + " -intra-refresh 1"));
    try (WebChannel channel = site.add("", 1)) {
      frames.subList(5, 50).forEach(frame -> TestStream.write(channel, frame));
      open(site.url("/" + decoder.mark));
      await("probe.shown.at(-1) === 50");
      assertThat(evaluate("probe.usesCanvas()").asBoolean())
          .isEqualTo(decoder == Decoder.WEB_CODECS);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "-af pan=5.1(side)|FC=c0 -c:a aac -aac_coder fast; AAC with a channel layout of its own",
        "-c:a aac -mpegts_flags latm; AAC in LATM",
        "-c:a ac3; AC-3"
      })
  void playsThePictureAndNamesSoundThatItCannotPlay(String sound, String name) throws Exception {
    try (WebChannel channel = site.add("", 1)) {
      TestStream.write(channel, clip("-t 0.8 " + LIVE_VIDEO + " " + sound));
      open(site.url("/"));
      await("probe.shown.at(-1) === 20 && probe.text('.note')");
      assertThat(evaluate("probe.text('.note')").asText()).startsWith("The sound is " + name + ",");
      assertThat(evaluate("probe.text('.message') + probe.text('.sound')").asText()).isEmpty();
    }
  }

  @ParameterizedTest
  @EnumSource
  void playsSurroundSoundThroughAHoleAndNamesVideoThatItCannotPlay(Decoder decoder)
      throws Exception {
    String hole = "-af aselect='not(between(mod(t,1),0.3,0.5))' ";
    byte[] clip = clip("-t 6 -c:v mpeg2video " + hole + "-c:a libopus -compression_level 0 -ac 6");
    try (WebChannel channel = site.add("", 1);
        TestStream stream = new TestStream(channel, clip)) {
      open(site.url("/" + decoder.mark));
      turnSoundOn();
      await("probe.soundSeconds() > 1.3");
      assertThat(evaluate("probe.text('.message')").asText())
          .startsWith("The video is MPEG-2,")
          .contains("VLC", site.url("/1/live.ts"));
      assertThat(evaluate("probe.text('.note')").asText()).isEmpty();
    }
  }
}
