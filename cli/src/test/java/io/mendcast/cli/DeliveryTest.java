package io.mendcast.cli;

import static io.mendcast.cli.Mendcast.assertSucceeds;
import static io.mendcast.cli.Mendcast.awaitLine;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.mendcast.cli.demo.DemoClip;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The main job, between real processes. */
@Timeout(value = 90, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class DeliveryTest {
  @RegisterExtension final Mendcast mendcast = new Mendcast();
  @TempDir Path folder;
  private final byte[] clip = DemoClip.head(DemoClip.BUILT_IN, Duration.ofMillis(300), 1 << 20);

  DeliveryTest() throws IOException {}

  @Test
  void aFileArrivesByteForByteAndIsCounted() throws Exception {
    Path in = Files.write(folder.resolve("in.ts"), clip);
    Path out = folder.resolve("out.ts");
    Path stats = folder.resolve("stats.json");
    Process receiver =
        mendcast.ready("receive", "--output=" + out, "--exit-on-end", "--stats-json=" + stats);

    assertSucceeds(mendcast.ready("send", "--input=" + in));

    assertSucceeds(receiver);
    assertThat(out).hasBinaryContent(clip);
    assertThat(new ObjectMapper().readTree(stats.toFile()).get("bytes_played").asInt())
        .isEqualTo(clip.length);
  }

  @Test
  void theLastLineGivesTheParityThatWasSentWhateverCompactionSaved() throws Exception {
    Path in = Files.write(folder.resolve("in.ts"), clip);
    Path stats = folder.resolve("stats.json");
    Process sender =
        mendcast.ready(
            "send", "--input=" + in, "--compact", "--no-feedback", "--stats-json=" + stats);

    assertSucceeds(sender);

    JsonNode totals = new ObjectMapper().readTree(stats.toFile());
    double share = totals.get("repair_bytes").asDouble() / totals.get("source_bytes").asDouble();
    assertThat(totals.get("input_bytes_saved").asLong()).isPositive();
    assertThat(share).isPositive();
    assertThat(Mendcast.awaitLine(sender, "INFO sent"))
        .contains("of parity (" + Math.round(share * 1000) / 10.0 + "%)");
  }

  @Test
  void udpThatSplitsTsPacketsArrivesWholeAndSigtermEndsTheStream() throws Exception {
    int port = Mendcast.freePort();
    Process sender = mendcast.ready("send", "--input=udp://127.0.0.1:" + port);
    Process receiver = mendcast.ready("receive", "--output=-", "--exit-on-end");

    try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      for (int at = 0; at < clip.length; at += 1472) {
        int length = Math.min(1472, clip.length - at);
        socket.send(new DatagramPacket(clip, at, length, socket.getLocalAddress(), port));
      }
    }

    assertThat(receiver.getInputStream().readNBytes(clip.length)).isEqualTo(clip);
    sender.toHandle().destroy();
    assertSucceeds(sender);
    assertSucceeds(receiver);
  }

  @Test
  void sigtermPutsOutWhatAReceiverStillHolds() throws Exception {
    Path out = folder.resolve("out.ts");
    Process receiver = mendcast.ready("receive", "--output=" + out);
    Process sender = mendcast.ready("send", "--input=-", "--latency=25s");
    sender.getOutputStream().write(clip);
    sender.getOutputStream().flush();
    awaitLine(sender, "nothing heard");

    receiver.toHandle().destroy();

    assertSucceeds(receiver);
    assertThat(out).hasBinaryContent(clip);
  }

  @Test
  @Slow
  void aLivePipeFromFfmpegDecodesWithoutError() throws Exception {
    Needs.ffmpegDecoders("h264", "aac");
    String movie = Needs.media("clips/bigbuckbunny_720p.mp4").toString();
    List<Process> sink =
        mendcast.pipe(
            mendcast.command("receive", "--output=-", "--exit-on-end"),
            new ProcessBuilder("ffmpeg -v error -i - -map 0:v -f framecrc - -f null -".split(" ")));
    awaitLine(sink.get(0), "ready: ");

    mendcast.pipe(
        new ProcessBuilder(
            "ffmpeg", "-v", "error", "-re", "-i", movie, "-c", "copy", "-f", "mpegts", "-"),
        mendcast.command("send", "--input=-"));

    assertThat(sink.get(1).inputReader().lines().filter(line -> line.startsWith("0,")))
        .hasSize(132);
    assertThat(sink.get(1).errorReader().lines()).isEmpty();
    assertSucceeds(sink.get(0));
  }

  @Test
  void aReceiverThatHearsNothingNamesTheLikelyCauses() throws Exception {
    Process receiver = mendcast.ready("receive", "--output=-");
    assertThat(awaitLine(receiver, "nothing heard")).contains("--group", "--interface", "firewall");
    receiver.toHandle().destroy();
    assertSucceeds(receiver);
  }

  @Test
  void withoutFfmpegTheMessageGivesTheCommandToRun() throws Exception {
    Path movie = Files.writeString(folder.resolve("movie.mp4"), "not MPEG-TS");
    ProcessBuilder command = mendcast.command("send", "--input=" + movie);
    command.environment().put("PATH", folder.toString());
    Process sender = mendcast.start(command);
    assertThat(sender.errorReader().lines())
        .singleElement()
        .asString()
        .contains("ffmpeg -i '" + movie + "' -c copy -f mpegts");
    assertThat(sender.waitFor()).isEqualTo(2);
  }
}
