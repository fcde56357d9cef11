package io.mendcast.cli;

import static io.mendcast.cli.Mendcast.assertSucceeds;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.mendcast.codec.StreamIndex;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Senders whose video does not come from the x264 or x265 that Debian 12 has. */
@Slow
@Timeout(value = 90, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class OtherEncodersTest {
  private static final Path CLIP =
      Needs.checkout().resolve("concealment/src/test/resources/io/mendcast/concealment/cabac.ts");

  /** It has the functions of a later build, and crashes in the first. */
  private static final String CRASHING_X264 =
      """
      #define F(name) extern "C" void x264_##name() { *(volatile int *) 0 = 1; }
      F(encoder_open_166) F(param_default_preset) F(param_parse) F(encoder_reconfig)
      F(picture_init) F(encoder_encode) F(encoder_invalidate_reference) F(encoder_close)
      """;

  @RegisterExtension final Mendcast mendcast = new Mendcast();
  @TempDir Path folder;

  @Test
  void aLibraryThatCrashesGivesWayToFfmpegWithAWarningOfWhatThatCannotDo() throws Exception {
    Needs.ffmpeg("libx264");
    compile("libx264.so.164", CRASHING_X264);

    String log = send(CLIP, "--encode=h264", "--layers=2");

    assertThat(log)
        .contains("build 166 of libx264 does not work here (its trial crashed")
        .contains("ffmpeg's libx264 cannot follow --layers 2", "lacks reference selection");
  }

  @Test
  void hevcIsEncodedWithoutX265OfTheKnownBuild() throws Exception {
    Needs.ffmpeg("libx265");
    for (String name : List.of("libx265.so.199", "libx265.199.so", "libx265.so")) {
      compile(name, "int x265_api_get_215;");
    }
    Path stats = folder.resolve("sent.json");

    assertThat(send(CLIP, "--encode=hevc", "--stats-json=" + stats))
        .contains("as hevc, with ffmpeg's libx265");
    JsonNode encoder = new ObjectMapper().readTree(stats.toFile()).get("encoder");
    assertThat(encoder.get("name").asText()).isEqualTo("ffmpeg's libx265");
    assertThat(encoder.get("lacks").toString()).contains("reference selection");
  }

  @Test
  void rawH264NeedsNoEncoder() throws Exception {
    Needs.ffmpeg();
    Path raw = folder.resolve("raw.h264");
    assertSucceeds(
        mendcast.start(
            new ProcessBuilder(
                "ffmpeg", "-v", "error", "-i", "" + CLIP, "-c:v", "copy", "" + raw)));

    assertThat(send(raw)).contains("standard input is raw H.264");
    assertThat(frames(folder.resolve("out.ts"))).isEqualTo(frames(CLIP));
  }

  @Test
  void anUnknownNameListsTheEncoders() {
    Needs.ffmpeg("libx264");

    Run run =
        Run.of(
            "send --group=239.255.77.2:9 --interface=127.0.0.1 --input=- --encoder=x264"
                .split(" "));

    assertThat(run.err()).contains("no encoder \"x264\" for h264; it has libx264");
    assertThat(run.exitCode()).isEqualTo(2);
  }

  /** Returns the sender's log, once a receiver has had its pictures. */
  private String send(Path input, String... options) throws IOException, InterruptedException {
    Path output = folder.resolve("out.ts");
    Process receiver = mendcast.ready("receive", "--exit-on-end", "--output=" + output);
    ProcessBuilder command = mendcast.command("send", "--input=-").redirectInput(input.toFile());
    command.command().add(1, "-Djna.library.path=" + folder);
    command.command().addAll(List.of(options));
    Process sender = mendcast.start(command);
    String log = new String(sender.getErrorStream().readAllBytes(), UTF_8);
    assertThat(sender.waitFor()).as(log).isZero();
    assertSucceeds(receiver);
    assertThat(frames(output)).isPositive();
    return log;
  }

  private void compile(String library, String source) throws IOException, InterruptedException {
    Needs.program("c++");
    Path file = Files.writeString(folder.resolve("library.cc"), source);
    assertSucceeds(
        mendcast.start(
            new ProcessBuilder(
                "c++", "-shared", "-fPIC", "-o", "" + folder.resolve(library), "" + file)));
  }

  private static int frames(Path ts) throws IOException {
    return StreamIndex.of(Files.readAllBytes(ts)).frames().size();
  }
}
