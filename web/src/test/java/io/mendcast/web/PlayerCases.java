package io.mendcast.web;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static io.mendcast.web.TestStream.B_FRAMES;
import static io.mendcast.web.TestStream.LIVE_VIDEO;
import static io.mendcast.web.TestStream.clip;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.io.Resources;
import com.google.common.primitives.Bytes;
import io.mendcast.codec.ts.TsPacket;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the player must do in each browser, with either of its decoders. */
@Timeout(120)
@SuppressWarnings("try") // Streams are only held open.
abstract class PlayerCases {
  /** ffmpeg's first PID. */
  static final int VIDEO_PID = 0x100;

  enum Decoder {
    WEB_CODECS(""),
    MEDIA_SOURCE("#media-source");

    /** What probe.js takes as the order to use it. */
    final String mark;

    Decoder(String mark) {
      this.mark = mark;
    }
  }

  final TestSite site = new TestSite();

  abstract void open(String url) throws Exception;

  abstract JsonNode evaluate(String expression) throws Exception;

  abstract void press(String key) throws Exception;

  static String probe() throws IOException {
    return "{"
        + Resources.toString(Resources.getResource(PlayerCases.class, "probe.js"), UTF_8)
        + "}";
  }

  @AfterEach
  void leavePage() throws Exception {
    JsonNode errors = evaluate("window.probe?.errors ?? []");
    open("about:blank");
    assertThat(errors).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void playsBFramesInOrderWithAacThroughARestartOfTheSender(Decoder decoder) throws Exception {
    try (WebChannel channel = site.add("", 1);
        TestStream stream = new TestStream(channel, clip("-t 2 " + B_FRAMES + " -c:a aac"))) {
      open(site.url("/" + decoder.mark));
      turnSoundOn();
      await("probe.soundSeconds() > 2.2 && probe.shown.length > 30");

      assertThat(evaluate("probe.usesCanvas()").asBoolean())
          .isEqualTo(decoder == Decoder.WEB_CODECS);
      List<Integer> shown = new ArrayList<>();
      evaluate("probe.shown").forEach(number -> shown.add(number.asInt()));
      // A restart goes back by far more than frames are reordered, unless the page stalls across
      // it.
      assertThat(IntStream.range(1, shown.size()).map(i -> shown.get(i - 1) - shown.get(i)))
          .as("%s", shown)
          .filteredOn(back -> back >= 1 && back <= 3)
          .hasSizeLessThan(2);
    }
  }

  @ParameterizedTest
  @EnumSource
  void playsOpusWhileThePictureStandsStill(Decoder decoder) throws Exception {
    String firstFrames = "-t 60 -vf trim=end_frame=5 ";
    byte[] clip = clip(firstFrames + LIVE_VIDEO + " -c:a libopus -compression_level 0 -ac 2");
    try (WebChannel channel = site.add("", 1);
        TestStream stream = new TestStream(channel, clip)) {
      open(site.url("/" + decoder.mark));
      turnSoundOn();
      await("probe.soundSeconds() > 1 && probe.shown.at(-1) === 5");
      assertThat(evaluate("probe.text('.message') + probe.text('.note')").asText()).isEmpty();
    }
  }

  @ParameterizedTest
  @EnumSource
  void showsEachFrameBeforeTheNextBeginsAndFollowsAChangeOfSize(Decoder decoder) throws Exception {
    byte[] clip = clip("-frames:v 3 -an " + LIVE_VIDEO);
    try (WebChannel channel = site.add("", 1)) {
      List<byte[]> frames = framesOf(clip);
      TestStream.write(channel, frames.get(0));
      open(site.url("/" + decoder.mark));
      await("probe.shown.at(-1) === 1");
      for (int number = 2; number <= 3; number++) {
        TestStream.write(channel, frames.get(number - 1));
        await("probe.shown.at(-1) === " + number);
      }

      TestStream.write(channel, clip("-frames:v 2 -an -s 384x216 " + LIVE_VIDEO));
      await("probe.shown.at(-1) === 2 && probe.width() === 384");
    }
  }

  @ParameterizedTest
  @EnumSource
  void playsOnAfterDamageThatNoCounterTellsOf(Decoder decoder) throws Exception {
    List<byte[]> frames = framesOf(clip("-t 2 -an " + LIVE_VIDEO));
    try (WebChannel channel = site.add("", 1)) {
      frames.subList(0, 10).forEach(frame -> TestStream.write(channel, frame));
      open(site.url("/" + decoder.mark));
      await("probe.shown.at(-1) === 10");

      garble(frames.get(10));
      frames.subList(10, 50).forEach(frame -> TestStream.write(channel, frame));
      await("probe.shown.at(-1) === 50");
      assertThat(evaluate("probe.text('.message')").asText()).isEmpty();
    }
  }

  /** Returns when a JavaScript expression is true, and fails if a minute passes first. */
  void await(String condition) throws Exception {
    for (int looks = 0; !evaluate("Boolean(window.probe && (" + condition + "))").asBoolean(); ) {
      if (++looks == 1200) {
        String state = "[document.body.innerText, probe.shown, probe.soundSeconds(), probe.errors]";
        throw new AssertionError("never true: " + condition + "; " + evaluate(state));
      }
      Thread.sleep(50);
    }
  }

  void turnSoundOn() throws Exception {
    await("probe.text('.sound') === 'Sound on'");
    press("m");
  }

  /** Cuts a clip where each frame but the first begins. */
  static List<byte[]> framesOf(byte[] clip) {
    List<byte[]> frames = new ArrayList<>();
    int from = -1;
    for (int at = 0; at < clip.length; at += PACKET_BYTES) {
      if (TsPacket.pid(clip, at) == VIDEO_PID && TsPacket.startsUnit(clip, at)) {
        if (from >= 0) {
          frames.add(Arrays.copyOfRange(clip, from, at));
        }
        from = from < 0 ? 0 : at;
      }
    }
    frames.add(Arrays.copyOfRange(clip, from, clip.length));
    return frames;
  }

  /** Overwrites the first slice of a frame that is no key frame, from within its header on. */
  static void garble(byte[] frame) {
    int slice = Bytes.indexOf(frame, new byte[] {0, 0, 1, 0x41});
    assertThat(slice).isPositive();
    Arrays.fill(frame, slice + 5, (slice / PACKET_BYTES + 1) * PACKET_BYTES, (byte) 0x04);
  }
}
