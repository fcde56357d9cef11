package io.mendcast.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.cli.demo.WarmUp;
import io.mendcast.codec.StreamIndex;
import io.mendcast.input.StreamSource;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.ReceivedClip;
import io.mendcast.simulator.Scenario;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Streams that others made, through sender and receiver at 5% loss, on a virtual clock. */
@Slow
class RealStreamsTest {
  @Test
  void everyCleanFileArrivesByteForByte() throws IOException {
    List<Path> clean;
    try (Stream<Path> files = Files.list(Needs.media("ts"))) {
      clean =
          files.filter(file -> !file.getFileName().toString().matches(".*(byte|junk).*")).toList();
    }
    assertThat(clean).isNotEmpty();
    for (Path file : clean) {
      assertThat(deliver(file)).as(file.toString()).isEqualTo(Files.readAllBytes(file));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "made_192byte.m2ts, 4, 192",
    "made_204byte.ts, 0, 204",
    "isdb_204byte.ts, 0, 204",
    "made_junk_at_start.ts, 777, 188"
  })
  void otherFramingsArriveAsCleanPackets(String name, int first, int stride) throws IOException {
    Path file = Needs.media("ts/" + name);
    byte[] bytes = Files.readAllBytes(file);
    ByteArrayOutputStream clean = new ByteArrayOutputStream();
    for (int at = first; at < bytes.length; at += stride) {
      clean.write(bytes, at, 188);
    }
    assertThat(deliver(file)).isEqualTo(clean.toByteArray());
  }

  @Test
  void packetsBetweenJunkArriveInOrder() throws IOException {
    Path file = Needs.media("ts/mpeg2_with_junk.ts");
    String input = Files.readString(file, ISO_8859_1);
    String output = new String(deliver(file), ISO_8859_1);
    assertThat(output.length()).isGreaterThanOrEqualTo(290 * 188);
    int from = 0;
    for (int at = 0; at < output.length(); at += 188) {
      from = input.indexOf(output.substring(at, at + 188), from) + 188;
      assertThat(from).isGreaterThanOrEqualTo(188);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "annexb/h264_made_two_sps_ids.264, 60",
    "annexb/hevc_made_radl.265, 90",
    "clips/bus_cif.mp4, 150"
  })
  void otherFormatsGoThroughFfmpegWhateverTheirName(String name, int frames, @TempDir Path folder)
      throws IOException {
    Needs.ffmpegDecoders("h264", "hevc");
    Path file = Files.copy(Needs.media(name), folder.resolve("-it's: $HOME; 100%d"));
    assertThat(StreamIndex.of(deliver(file)).frames()).hasSize(frames);
  }

  private static byte[] deliver(Path file) throws IOException {
    try (InputStream in = StreamSource.file(file).opener().open()) {
      SenderSettings defaults = SenderSettings.builder(Scenario.GROUP).build();
      List<ReceivedClip> pictures =
          WarmUp.simulate(Clip.of(in.readAllBytes()), defaults).pictures();
      assertThat(pictures).as(file.toString()).allMatch(ReceivedClip::isWhole);
      return pictures.get(0).bytes();
    }
  }
}
