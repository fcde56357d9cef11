package io.mendcast.codec.multiplex;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.ts.TsFramer;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A program that is cut must be what ffmpeg's own {@code -map 0:p:N} takes from the multiplex. */
@Slow
class CutJudgeTest {
  private static final String MULTIPLEX_OF_THREE =
      "-f lavfi -i testsrc2=s=160x90:d=2 -f lavfi -i mandelbrot=s=128x72:r=30 -f lavfi -i sine=d=2"
          + " -t 2 -map 0 -map 2 -map 1 -map 2 -map 0 -map 2 -c:v mpeg2video -bf 2 -c:a mp2"
          + " -program title=One:program_num=11:st=0:st=1 -program title=Two:program_num=12:st=2:st=3"
          + " -program title=Three:program_num=13:st=4:st=5 -muxrate 3M";

  @Test
  void threeProgramsDecodeFrameForFrameWithNoContinuityError(@TempDir Path folder)
      throws Exception {
    Needs.ffmpeg("mpeg2video", "mp2");
    Path multiplex = folder.resolve("three.ts");
    ffmpeg(List.of(), MULTIPLEX_OF_THREE, multiplex.toString());
    int number = 11;
    for (String name : List.of("One", "Two", "Three")) {
      Path cut = cut(multiplex, name, folder);
      assertThat(frames(cut, "-map 0"))
          .hasSizeGreaterThan(100)
          .isEqualTo(frames(multiplex, "-map 0:p:" + number++));
      assertThat(ffmpeg(List.of("-v", "debug", "-i", cut.toString()), "-c copy -f null", "-"))
          .doesNotContain("Continuity check failed")
          .containsPattern("service_name +: " + name);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "multiprogram_clear_and_scrambled.ts, CNEWS, 8810",
    "hevc_2160p_multiprogram.ts, 3012, 3012",
    "mpeg2_dvb_576i.ts, bbc news, 4352"
  })
  void realMultiplexesKeepEveryFrame(String name, String choice, int number, @TempDir Path folder)
      throws Exception {
    Needs.program("ffmpeg");
    Path multiplex = Needs.media("ts/" + name);
    String copy = " -c copy -copyinkf";
    assertThat(frames(cut(multiplex, choice, folder), "-map 0:v" + copy))
        .isNotEmpty()
        .isEqualTo(frames(multiplex, "-map 0:p:" + number + ":v" + copy));
  }

  private static Path cut(Path multiplex, String choice, Path folder) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ProgramCutter cutter =
        new ProgramCutter(
            ProgramChoice.of(choice), (bytes, at) -> out.write(bytes, at, PACKET_BYTES));
    TsFramer framer = new TsFramer(cutter);
    byte[] all = Files.readAllBytes(multiplex);
    framer.accept(all, 0, all.length);
    framer.finish();
    cutter.finish();
    return Files.write(folder.resolve("cut.ts"), out.toByteArray());
  }

  private static List<String> frames(Path file, String options) throws Exception {
    List<String> input = List.of("-v", "quiet", "-copyts", "-i", file.toString());
    return ffmpeg(input, options + " -f framecrc", "-")
        .lines()
        .filter(line -> !line.startsWith("#"))
        .sorted()
        .toList();
  }

  private static String ffmpeg(List<String> first, String options, String output) throws Exception {
    List<String> command = new ArrayList<>(List.of("ffmpeg", "-nostdin"));
    command.addAll(first);
    command.addAll(List.of(options.split(" ")));
    command.add(output);
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String said = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(said).isZero();
    return said;
  }
}
