package io.mendcast.cli.command;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.mendcast.cli.Run;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class InspectTest {
  private static final String CLIP =
      Needs.checkout().resolve("codec/src/test/resources/io/mendcast/codec/h264.ts").toString();

  @Test
  void showsProgramsGopsAndWeights() {
    Run run = Run.of("inspect", CLIP);
    assertThat(run.exitCode()).isZero();
    assertThat(run.out())
        .contains("77 TS packets", "Program 1", "h264", "aac", "30 frames, 3 GOPs of 9 to 12")
        .contains("GOP 1  I12 P11 B10 B1 B1 P7 B6 B1 B1");
  }

  @Test
  void jsonListsEveryFrameInDecodeOrder() throws IOException {
    JsonNode json = json(CLIP);
    assertThat(json.get("frames")).hasSize(30);
    assertThat(json.at("/frames/1/type").asText()).isEqualTo("P");
    assertThat(json.at("/frames/1/weight").asInt()).isEqualTo(11);
    assertThat(json.at("/frames/1/pts").asLong() - json.at("/frames/0/pts").asLong())
        .isEqualTo(4 * 3600);
    assertThat(json.at("/programs/0/streams/1/codec").asText()).isEqualTo("aac");
    assertThat(json.get("bits_per_second").asLong()).isBetween(85_000L, 100_000L);
  }

  @Test
  @Slow
  void readsOtherFormatsThroughFfmpeg() throws IOException {
    Needs.ffmpegDecoders("hevc");
    assertThat(json(Needs.media("annexb/hevc_made_radl.265").toString()).get("frames")).hasSize(90);
  }

  @Test
  @Slow
  void saysWhyAScrambledStreamHasNoFrames() {
    assertThat(Run.of("inspect", Needs.media("ts/scrambled_csa.ts").toString()).out())
        .contains("scrambled content", "No video frames");
  }

  @Test
  void aMissingFileIsBadUsage() {
    Run run = Run.of("inspect", "no-such.ts");
    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.err()).hasLineCount(1).contains("no such file");
  }

  private static JsonNode json(String file) throws IOException {
    return new ObjectMapper().readTree(Run.of("inspect", file, "--json").out());
  }
}
