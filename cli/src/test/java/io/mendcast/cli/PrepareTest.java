package io.mendcast.cli;

import static io.mendcast.cli.Mendcast.assertSucceeds;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** {@code prepare}, and {@code send} of what it makes, as a user runs them. */
@Timeout(value = 90, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class PrepareTest {
  private static final Path CLIP =
      Needs.checkout().resolve("concealment/src/test/resources/io/mendcast/concealment/cabac.ts");

  @RegisterExtension final Mendcast mendcast = new Mendcast();
  @TempDir Path folder;

  @Test
  @Slow
  void aPreparedRecordingBringsItsSettingsAndMovesWithItsSource() throws Exception {
    Needs.ffmpeg();
    Needs.library("libx265.so.199");
    Path made = Files.createDirectory(folder.resolve("made"));
    Path source = Files.copy(CLIP, made.resolve("talk.ts"));
    Run run = Run.of("prepare", source.toString(), made + "/talk.prepared", "--bitrate=400kbit/s");
    assertThat(run.exitCode()).as(run.err()).isZero();
    assertThat(made.toFile().list()).containsOnly("talk.ts", "talk.prepared");
    Path moved = Files.move(made, folder.resolve("moved"));
    Path out = folder.resolve("out.ts");
    Path stats = folder.resolve("sent.json");
    Process receiver = mendcast.ready("receive", "--exit-on-end", "--output=" + out);

    Process sender =
        mendcast.encoding(
            "as hevc from its prepared search",
            "--input=" + moved + "/talk.prepared",
            "--stats-json=" + stats);

    Mendcast.awaitLine(receiver, "with a latency of 300 ms");
    assertSucceeds(sender);
    assertSucceeds(receiver);
    JsonNode sent = new ObjectMapper().readTree(stats.toFile());
    assertThat(sent.at("/encoder/codec").asText()).isEqualTo("hevc");
    assertThat(sent.at("/encoder/max_bits_per_second").asInt()).isEqualTo(400_000);
    assertThat(Run.of("inspect", out.toString()).out()).containsIgnoringCase("HEVC");
  }

  @Test
  void neverReplacesAnotherFile() throws IOException {
    Path notes = Files.writeString(folder.resolve("notes"), "mine");

    Run run = Run.of("prepare", CLIP.toString(), notes.toString());

    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.err()).contains("exists, and is not a prepared recording");
    assertThat(notes).hasContent("mine");
  }

  @Test
  @Slow
  void saysWhatToDoWithSoundAlone() throws Exception {
    Needs.ffmpeg();
    Needs.library("libx265.so.199");
    String sound = folder.resolve("talk.wav").toString();
    Process ffmpeg =
        new ProcessBuilder("ffmpeg", "-v", "error", "-f", "lavfi", "-i", "sine=d=1", sound).start();
    assertThat(ffmpeg.waitFor()).isZero();

    Run run = Run.of("prepare", sound, folder.resolve("talk.prepared").toString());

    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.err()).contains("has no picture to encode; give it to send as it is");
    assertThat(folder.toFile().list()).containsOnly("talk.wav");
  }

  @Test
  @Slow
  void theSimulatorComparesBothCodecsInOneTable() {
    Needs.ffmpeg();
    Needs.library("libx264.so.164");
    Needs.library("libx265.so.199");

    Run run =
        Run.of(
            "simulate",
            "--input=" + CLIP,
            "--encode=h264,hevc",
            "--recovery=keyframe,iplr",
            "--duration=1s",
            "--receivers=1",
            "--runs=1");

    assertThat(run.out())
        .as(run.err())
        .contains("h264 keyframe", "hevc keyframe", "hevc iplr")
        .doesNotContain("h264 iplr");
  }
}
