package io.mendcast.benchmarks.peers;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PeersTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();
  @TempDir Path folder;
  private Path clip;

  @BeforeEach
  void cutAShortClip() throws IOException {
    Path demo = Needs.checkout().resolve("cli/src/main/resources/io/mendcast/cli/demo.ts");
    clip =
        Files.write(folder.resolve("clip.ts"), Arrays.copyOf(Files.readAllBytes(demo), 2000 * 188));
  }

  @Test
  @Slow
  void everyToolThatRepairsMissesLessThanPlainRtp() throws IOException {
    Needs.rateLimitsInNamespaces();
    Needs.program("renice");
    Needs.ffmpegDecoders("h264");
    Needs.gstreamer("udpsrc", "udpsink", "rtpmp2tpay", "rtpmp2tdepay", "rtpjitterbuffer");
    Needs.gstreamer("rtpst2022-1-fecenc", "rtpst2022-1-fecdec", "ristsink", "ristsrc");
    Needs.cppLibrary("normApi.h", "norm");
    // The link and the latency leave room for a busy machine.
    Case conditions = Case.named("cap200-1000ms-1-independent");
    String options = "--runs 1 --cores 9 --case " + conditions.name();

    assertThat(peers(options)).as("%s", err).isZero();
    TrialLog trialLog = new TrialLog(folder.resolve("trials.jsonl"), true, new PrintWriter(err));
    Score rtp = trialLog.runs(conditions, ConfiguredPeer.named("rtp")).get(0);
    assertThat(rtp.missing()).isBetween(0.02, 0.1);
    assertThat(rtp.framesIntact()).isLessThan(0.9);
    assertThat(rtp.extraBytes()).isBetween(0.0, 0.02);
    for (String tool : List.of("mendcast", "norm", "rist", "smpte")) {
      Score score = trialLog.runs(conditions, ConfiguredPeer.named(tool)).get(0);
      assertThat(score.missing()).as("%s", score).isLessThan(rtp.missing());
      assertThat(score.extraBytes()).as("%s", score).isGreaterThan(0.03);
    }
    assertThat(folder.resolve("table.md")).hasContent(out.toString());
    assertThat(folder.resolve("peers.svg")).content().contains("Mendcast", "NORM", "RIST");
    assertThat(ProcessHandle.current().children()).isEmpty();

    assertThat(peers(options + " --resume")).isZero();
    assertThat(Files.readAllLines(folder.resolve("trials.jsonl")))
        .hasSize(ConfiguredPeer.PEERS.size());
  }

  @Test
  void savedTrialsAreNeverOverwritten() throws IOException {
    Path saved = Files.writeString(folder.resolve("trials.jsonl"), "{\n");
    assertThat(peers("--runs 1")).isEqualTo(1);
    assertThat(peers("--resume")).isEqualTo(1);
    assertThat(err.toString()).contains("give --resume", "trials.jsonl:1 is not a trial");
    assertThat(saved).hasContent("{\n");
  }

  @Test
  void anUnknownCaseOrToolIsBadUsage() {
    assertThat(peers("--case fast")).isEqualTo(2);
    assertThat(peers("--tool srt")).isEqualTo(2);
    assertThat(err.toString()).contains("\"fast\" is not a case", "\"srt\" is not a tool");
  }

  @Test
  void theTableGivesMeansAndTheirErrors() throws IOException {
    TrialLog trialLog = new TrialLog(folder.resolve("trials.jsonl"), false, new PrintWriter(err));
    Case conditions = Case.named("cap8-200ms-16-bursty");
    trialLog.scored(
        new Score(conditions.name(), "norm", 1, "", 0.5, 0, 30, 0, 0, 0.07, 0, 10, 0, 0, 0));
    trialLog.scored(
        new Score(conditions.name(), "norm", 2, "", 0.7, 0, 30, 0, 0, 0.09, 0, 20, 0, 0, 0));
    List<ConfiguredPeer> tools = List.of(ConfiguredPeer.named("rtp"), ConfiguredPeer.named("norm"));
    assertThat(new PeerTable(List.of(conditions), tools, trialLog).figures())
        .hasLineCount(3)
        .contains(
            "+8%, 200 ms, 16 receivers, bursty", "NORM | 60.0% ±10.0 | 30.0 dB | 8.0% | 15/s");
  }

  private int peers(String options) {
    String[] arguments =
        Stream.concat(
                Stream.of("--input", clip.toString(), "--output", folder.toString()),
                Arrays.stream(options.split(" ")))
            .toArray(String[]::new);
    return PeersCommand.commandLine(Needs.checkout())
        .setOut(new PrintWriter(out))
        .setErr(new PrintWriter(err))
        .execute(arguments);
  }
}
