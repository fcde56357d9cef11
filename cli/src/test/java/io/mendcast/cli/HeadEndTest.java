package io.mendcast.cli;

import static io.mendcast.cli.Mendcast.assertSucceeds;
import static io.mendcast.cli.Mendcast.awaitLine;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.mendcast.codec.StreamIndex;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import io.mendcast.testkit.TestClip;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Programs of a multiplex, and backup inputs, in real processes. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class HeadEndTest {
  private static final List<String> NAMES = List.of("One", "Two");

  @RegisterExtension final Mendcast mendcast = new Mendcast();

  @Test
  void anUnknownProgramGetsTheListOfThoseThatExist() {
    Path clip = Needs.checkout().resolve("cli/src/main/resources/io/mendcast/cli/demo.ts");
    Run run =
        Run.of(
            "send",
            "--input=" + clip,
            "--program=News",
            "--group=239.255.77.2:5000",
            "--interface=127.0.0.1");
    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.err()).contains("demo.ts has no program \"News\"; its programs are 1");
  }

  @Test
  @Slow
  void twoChannelsTakeTheirProgramsFromOnePort(@TempDir Path folder) throws Exception {
    Needs.ffmpeg("mpeg2video");
    String make =
        "ffmpeg -v error -f lavfi -i testsrc2=s=64x48:d=1 -f lavfi -i testsrc2=s=64x48:d=1:r=30"
            + " -map 0 -map 1 -program title=One:st=0 -program title=Two:st=1 -f mpegts -";
    byte[] multiplex =
        mendcast.start(new ProcessBuilder(make.split(" "))).getInputStream().readAllBytes();
    int port = Mendcast.freePort();
    StringBuilder sending = new StringBuilder("interface = '127.0.0.1'\n");
    StringBuilder receiving = new StringBuilder(sending).append("[receive]\nexit-on-end = true\n");
    for (String name : NAMES) {
      String channel =
          "[[channel]]\nname = '%s'\ngroup = '239.255.77.2:%d'\n"
              .formatted(name, Mendcast.freePort());
      sending
          .append(channel)
          .append("input = 'udp://127.0.0.1:%d'\nprogram = '%s'\n".formatted(port, name));
      receiving.append(channel).append("output = '%s'\n".formatted(folder.resolve(name)));
    }
    Process receiver = start(folder, "receive", receiving.toString());
    Process sender = start(folder, "send", sending.toString());

    try (DatagramSocket tuner = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      for (int at = 0; at < multiplex.length; at += 1316) {
        int length = Math.min(1316, multiplex.length - at);
        tuner.send(new DatagramPacket(multiplex, at, length, tuner.getLocalAddress(), port));
        Thread.sleep(10);
      }
    }
    for (String name : NAMES) {
      while (Files.size(folder.resolve(name)) == 0) {
        Thread.sleep(20);
      }
    }
    sender.toHandle().destroy();
    assertSucceeds(sender);
    assertSucceeds(receiver);

    assertThat(StreamIndex.of(Files.readAllBytes(folder.resolve("One"))).frames()).hasSize(25);
    assertThat(StreamIndex.of(Files.readAllBytes(folder.resolve("Two"))).frames()).hasSize(30);
  }

  @Test
  @Slow
  void aFileStandsInForAServerThatIsDownAtTheStart(@TempDir Path folder) throws Exception {
    Path clip = Files.write(folder.resolve("slate.ts"), TestClip.bytes());
    Path stats = folder.resolve("stats.json");
    Process sender =
        mendcast.start(
            mendcast.command(
                "send",
                "--input=http://127.0.0.1:" + Mendcast.freePort(),
                "--backup-input=" + clip,
                "--stats-json=" + stats));

    assertThat(awaitLine(sender, "the backup input is on air")).contains("WARN", "slate.ts");
    sender.toHandle().destroy();
    assertSucceeds(sender);

    JsonNode totals = new ObjectMapper().readTree(stats.toFile());
    assertThat(totals.get("backup_on_air").asBoolean()).isTrue();
    assertThat(totals.get("backup_takeovers").asInt()).isOne();
  }

  private Process start(Path folder, String command, String settings) throws Exception {
    Path config = Files.writeString(folder.resolve(command + ".toml"), settings);
    Process process = mendcast.start(Mendcast.bare(command, "--config=" + config));
    for (int i = 0; i < NAMES.size(); i++) {
      awaitLine(process, "ready: ");
    }
    return process;
  }
}
