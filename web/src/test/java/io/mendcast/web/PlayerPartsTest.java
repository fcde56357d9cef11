package io.mendcast.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.io.Resources;
import io.mendcast.testkit.Browser;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The page's clock, sound, timebase and demuxer, on a virtual clock. See parts.js too. */
@Timeout(120)
@Slow
class PlayerPartsTest {
  private static Browser browser;

  @BeforeAll
  @SuppressWarnings("try") // The channel is only held open.
  static void loadParts(@TempDir Path profile) throws Exception {
    Needs.program("chromium");
    browser = Browser.start(List.of(), profile);
    TestSite site = new TestSite();
    try (WebChannel channel = site.add("", 1)) {
      browser.open(site.url("/channels.json"));
      browser.await("location.pathname === '/channels.json'");
      browser.evaluate(
          Resources.toString(Resources.getResource(TestSite.class, "parts.js"), UTF_8));
    }
  }

  @AfterAll
  static void endBrowser() {
    if (browser != null) {
      browser.close();
    }
  }

  @Test
  void aLiveFrameIsDueAsItArrivesHoweverLateOthersWere() throws IOException {
    JsonNode waits = run("return waits(new Clock(), 10, (i) => (i % 50 === 0 ? 0.03 : 0))");
    assertThat(waits).allMatch(wait -> wait.asDouble() < 1e-6);
  }

  @Test
  void aBroadcastThatArrivesUnevenlyIsPlayedEvenly() throws IOException {
    // The frames of each GOP come ever earlier, and its key frame is 0.6 s later than its last.
    JsonNode delays =
        run(
            """
            const late = (i) => 0.6 * (1 - (i % 50) / 50);
            const clock = Object.assign(new Clock(), { pictureReserve: 0 });
            return waits(clock, 12, late).map((wait, i) => wait + late(i)).slice(150);
            """);
    assertThat(delays).allMatch(delay -> Math.abs(delay.asDouble() - 0.64) < 1e-6);
  }

  @Test
  void neitherWhatTheServerHadKeptNorAStallLeavesThePictureBehind() throws IOException {
    JsonNode waits =
        run(
            """
            const late = (i) => (i < 100 ? 4 - i / 25 : i >= 250 && i < 300 ? 12 - i / 25 : 0);
            const all = waits(Object.assign(new Clock(), { pictureReserve: 0 }), 14, late);
            return [all[110], all[305]];
            """);
    assertThat(waits).allMatch(wait -> wait.asDouble() < 0.1);
  }

  @Test
  void thePictureFollowsTheSoundOnlyWhileThatPlaysAndIsNearItsTime() throws IOException {
    JsonNode delays =
        run(
            """
            const clock = new Clock();
            clock.picture.note(time.now);
            const delayAfter = (late, passed) => {
              clock.noteHeard(time.now - late, time.now);
              time.now += passed;
              return Math.round(1000 * (time.now - clock.pictureTime()));
            };
            return [delayAfter(0.3, 0.1), delayAfter(0.3, 2), delayAfter(60, 0.1)];
            """);
    assertThat(delays).extracting(JsonNode::asInt).containsExactly(300, 0, 0);
  }

  @Test
  void soundWaitsAtOnceForItsOwnLatenessButNotForOneLatePicture() throws IOException {
    JsonNode waits =
        run(
            """
            const clock = Object.assign(new Clock(), { pictureReserve: 0 });
            for (let i = 0; i < 100; i++, time.now += 0.04) {
              clock.picture.note(time.now);
              clock.sound.note(time.now);
            }
            const offsetAfter = (track) => {
              track.note(time.now - 0.5);
              return Math.round(1000 * clock.soundOffset(0.1));
            };
            return [offsetAfter(clock.picture), offsetAfter(clock.sound)];
            """);
    assertThat(waits).extracting(JsonNode::asInt).containsExactly(100, 600);
  }

  @Test
  void soundWaitsForItsDecoderForAsLongAsThePageIsBusy() throws IOException {
    // From second 5 to 15, the decoder's queue grows to half a second again and again.
    JsonNode delays =
        run(
            """
            const delays = soundDelays(40, (at) => (at > 5 && at < 15 ? (at % 1) / 2 : 0));
            const lost = delays.slice(8 * 50, 15 * 50).filter((delay) => delay === null).length;
            return { lost, before: delays[4 * 50], after: delays.at(-1) };
            """);
    assertThat(delays.path("lost").asInt()).isZero();
    assertThat(delays.path("before").asDouble()).isCloseTo(0.04, within(0.001));
    assertThat(delays.path("after").asDouble()).isBetween(0.02, 0.16);
  }

  @Test
  void soundAndPictureGoOnTogetherThroughAWrapAndAJump() throws IOException {
    JsonNode last =
        run(
            """
            const timebase = new Timebase();
            const ticks = (i) => (i < 100 ? 2 ** 33 - 90000 + i * 3600 : 777 + (i - 100) * 3600) % 2 ** 33;
            let places;
            for (let i = 10; i < 200; i++, time.now += 0.04) {
              places = [timebase.placePicture(ticks(i)), timebase.placeSound(ticks(i - 10))];
            }
            return places;
            """);
    assertThat(last.get(0).asDouble()).isCloseTo(189 * 0.04, within(1e-6));
    assertThat(last.get(1).asDouble()).isCloseTo(179 * 0.04, within(1e-6));
  }

  @Test
  void aFrameEndsAtItsStatedLengthAtStuffingOrAfterAQuietSpell() throws IOException {
    JsonNode sizes =
        run(
            """
            const { push, sizes } = demuxing();
            push({ starts: true, stated: 170 });
            push({ starts: true });
            push({ stuffing: 10 });
            push({ starts: true });
            const before = [...sizes];
            await new Promise((done) => setTimeout(done, 600));
            return [before, sizes];
            """);
    assertThat(sizes).hasToString("[[170,344],[170,344,170]]");
  }

  @Test
  void stuffingWithinFramesIsNotTakenForTheirEnd() throws IOException {
    JsonNode sizes =
        run(
            """
            const { push, sizes } = demuxing();
            push({ starts: true }, { stuffing: 10 }, {});
            push({ starts: true });
            push({ stuffing: 10 });
            push({});
            push({ starts: true, stated: 170 });
            return sizes;
            """);
    assertThat(sizes).hasToString("[528,528,170]");
  }

  private static JsonNode run(String statements) throws IOException {
    JsonNode result = browser.evaluate("(async () => {" + statements + "})()");
    assertThat(result).isNotEmpty();
    return result;
  }
}
