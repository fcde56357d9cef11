package io.mendcast.cli;

import static io.mendcast.cli.Mendcast.assertSucceeds;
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
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code send --encode}, as a user runs it. */
@Timeout(value = 90, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class EncodeTest {
  private static final Path CLIP =
      Needs.checkout().resolve("concealment/src/test/resources/io/mendcast/concealment/cabac.ts");

  @RegisterExtension final Mendcast mendcast = new Mendcast();
  @TempDir Path folder;

  @Test
  @Slow
  void aPipeIsEncodedAndReceiversConcealUnlessToldNotTo() throws Exception {
    needsEncoder();
    Process usual = receive("usual");
    Process told = receive("told", "--no-conceal");

    ProcessBuilder send = mendcast.command("send", "--input=-", "--encode=h264", stats("sent"));
    assertSucceeds(mendcast.start(send.redirectInput(CLIP.toFile())));
    Mendcast.awaitLine(usual, "with a latency of 300 ms");
    assertSucceeds(usual);
    assertSucceeds(told);

    JsonNode sent = totals("sent");
    assertThat(sent.get("frames_encoded").asInt() + sent.get("frames_skipped").asInt())
        .isGreaterThanOrEqualTo(50);
    assertThat(sent.at("/encoder/max_bits_per_second").asInt()).isEqualTo(3_000_000);
    assertThat(sent.at("/encoder/events/0/cause").asText()).isEqualTo("start");
    assertThat(frames("usual")).isEqualTo(sent.get("frames_encoded").asInt());
    assertThat(totals("usual").has("frames_concealed")).isTrue();
    assertThat(totals("told").has("frames_concealed")).isFalse();
  }

  @Test
  @Slow
  void receiversConcealOnAOneWayLinkToo() throws Exception {
    needsEncoder();
    Process receiver = receive("one-way");
    ProcessBuilder send = mendcast.command("send", "--input=-", "--encode=h264", "--no-feedback");

    assertSucceeds(mendcast.start(send.redirectInput(CLIP.toFile())));

    assertSucceeds(receiver);
    assertThat(totals("one-way").has("frames_concealed")).isTrue();
  }

  @Test
  @Slow
  void aScreenIsSharedUntilTheSenderIsStopped() throws Exception {
    needsEncoder();
    Needs.program("Xvfb");
    Needs.ffmpegInput("x11grab");
    Process server =
        mendcast.start(
            new ProcessBuilder("Xvfb -displayfd 1 -nolisten tcp -screen 0 320x200x24".split(" ")));
    String display = ":" + server.inputReader().readLine();
    Process receiver = receive("screen");

    Process sender =
        mendcast.encoding(
            "320x200 at 30 frames a second, without sound",
            "--input=screen:" + display,
            "--encode=h264",
            stats("sent"));
    while (Files.size(folder.resolve("screen.ts")) == 0) {
      Thread.sleep(20);
    }
    sender.toHandle().destroy();
    assertSucceeds(sender);
    assertSucceeds(receiver);
    server.destroy();
    server.waitFor();

    assertThat(frames("screen"))
        .isPositive()
        .isEqualTo(totals("sent").get("frames_encoded").asInt());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--input=screen: | gives raw pictures; add --encode h264",
        "--input=camera: | gives raw pictures; add --encode h264",
        "--input=screen: --encode=h264 --loop | --loop repeats a file",
        "--input=- --bitrate=2Mbit/s | --bitrate is for the encoder",
        "--input=- --layers=2 | --layers is for the encoder",
        "--input=- --encode=vp9 | is unknown; choose from h264",
        "--input=- --encoder=libx264 --layers=2 | encoders cannot follow --layers 2",
        "--input=- --encoder=libx265 --recovery=iplr | encoders cannot follow --recovery iplr",
        "--input=- --encode=h264 --drop-frames | the encoder drops frames itself",
        "--input=- --encode=h264 --bitrate=10kbit/s | must be from 100 kbit/s",
        "--input=- --encode=h264 --recovery=rps-nack --no-feedback | needs reports"
      })
  void optionsThatMakeNoSenseTogetherAreRefused(String flags, String message) {
    Run run = Run.of(("send --group=239.255.77.2:9 --interface=127.0.0.1 " + flags).split(" "));

    assertThat(run.err()).contains(message);
    assertThat(run.exitCode()).isEqualTo(2);
  }

  @Test
  void theSettingsInEffectShowTheDefaultsThatDependOnEncoding() throws IOException {
    assertThat(effective("encode = 'h264'")).contains("latency = \"auto\"");
    assertThat(effective("encode = 'h264'\nlatency = '1s'")).contains("latency = \"1s\"");
    assertThat(effective("")).doesNotContain("conceal");
    assertThat(effective("conceal = false")).contains("conceal = false");
  }

  private String effective(String settings) throws IOException {
    return Run.of("config", "--config=" + Files.writeString(folder.resolve("m.toml"), settings))
        .out();
  }

  private static void needsEncoder() {
    Needs.ffmpegDecoders("h264");
    Needs.library("libx264.so.164");
  }

  private Process receive(String name, String... more) throws IOException {
    ProcessBuilder command =
        mendcast.command(
            "receive", "--exit-on-end", "--output=" + folder.resolve(name + ".ts"), stats(name));
    command.command().addAll(List.of(more));
    Process receiver = mendcast.start(command);
    Mendcast.awaitLine(receiver, "ready: ");
    return receiver;
  }

  private String stats(String name) {
    return "--stats-json=" + folder.resolve(name + ".json");
  }

  private JsonNode totals(String name) throws IOException {
    return new ObjectMapper().readTree(folder.resolve(name + ".json").toFile());
  }

  private int frames(String name) throws IOException {
    return StreamIndex.of(Files.readAllBytes(folder.resolve(name + ".ts"))).frames().size();
  }
}
