package io.mendcast.benchmarks.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.mendcast.simulator.Clip;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Slow
class LabTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();
  @TempDir Path folder;
  private Path clip;

  @BeforeEach
  void cutAShortClipAndBuild() throws IOException {
    Needs.networkNamespaces();
    Needs.ffmpegDecoders("h264");
    Path demo = Needs.checkout().resolve("cli/src/main/resources/io/mendcast/cli/demo.ts");
    clip =
        Files.write(folder.resolve("clip.ts"), Arrays.copyOf(Files.readAllBytes(demo), 3000 * 188));
    Shell.builtLauncher(Needs.checkout());
  }

  @Test
  void repairMakesEveryOutputWholeWhereLossAloneRuinsIt() throws IOException {
    assertThat(lab("--scheme none,auto --receivers 2 --latency 2s --json")).as("%s", err).isZero();
    JsonNode results = new ObjectMapper().readTree(out.toString()).get("results");
    JsonNode none = results.get(0);
    JsonNode auto = results.get(1);
    assertThat(none.get("dropped").asDouble()).isBetween(0.03, 0.07);
    assertThat(none.get("frames_intact").asDouble()).isLessThan(0.5);
    assertThat(none.get("identical_outputs").asInt()).isZero();
    assertThat(none.get("repair_overhead").asDouble()).isZero();
    assertThat(auto.get("identical_outputs").asInt()).isEqualTo(2);
    assertThat(auto.get("repair_overhead").asDouble()).isBetween(0.03, 0.25);
    assertThat(auto.get("feedback_packets_per_second").asDouble()).isPositive();
    assertThat(ProcessHandle.current().children()).isEmpty();
  }

  @Test
  void anAccessPointChargesMulticastItsAirtimeAndEachStationItsOwnLoss() throws IOException {
    assumeThat(Path.of("/dev/net/tun")).exists();
    Needs.program("c++");
    assertThat(lab("--scheme none --loss 0,30% --latency 2s --dtim 2 --json"))
        .as("%s", err)
        .isZero();
    JsonNode result = new ObjectMapper().readTree(out.toString()).at("/results/0");
    assertThat(result.get("receiver_1_frames_intact").asDouble()).isEqualTo(1);
    assertThat(result.get("receiver_2_frames_intact").asDouble()).isLessThan(0.5);
    // At 6 Mbit/s, headers and preambles add about a sixth to the stream's own bits.
    double bitsPerSecond = Clip.of(Files.readAllBytes(clip)).plainRate();
    assertThat(result.get("airtime").asDouble() * 6e6 / bitsPerSecond).isBetween(0.7, 1.6);
    assertThat(ProcessHandle.current().children()).isEmpty();
  }

  @Test
  void aSenderThatFailsIsQuotedAndNothingIsLeftRunning() {
    assertThat(lab("--scheme best --receivers 1")).isEqualTo(1);
    assertThat(err.toString()).contains("sender sent nothing", "\"best\" is unknown");
    assertThat(ProcessHandle.current().children()).isEmpty();
  }

  private int lab(String options) {
    String[] arguments =
        Stream.concat(
                Stream.of("--input", clip.toString(), "--runs", "1", "--timeout", "60"),
                Arrays.stream(options.split(" ")))
            .toArray(String[]::new);
    return LabCommand.commandLine(Needs.checkout())
        .setOut(new PrintWriter(out))
        .setErr(new PrintWriter(err))
        .execute(arguments);
  }
}
