package io.mendcast.cli.planning;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.mendcast.cli.Run;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimulateTest {
  private static final Path CLIP =
      Needs.checkout().resolve("cli/src/main/resources/io/mendcast/cli/demo.ts");

  @TempDir Path folder;

  @Test
  void sweepsEveryCombinationRepeatably() throws IOException {
    String line = "--input CLIP --loss 0,5% --repair-budget 5% --scheme type2,auto --runs 2";
    JsonNode results = results(line);
    assertThat(results.findValuesAsText("scheme"))
        .containsExactly("type2", "auto", "type2", "auto");
    assertThat(intact(results.get(0))).isEqualTo(1);
    JsonNode auto = results.get(3);
    assertThat(auto.get("loss").asDouble()).isEqualTo(0.05);
    assertThat(intact(auto)).isGreaterThan(intact(results.get(2)));
    assertThat(intact(auto.get("standard_error"))).isPositive();
    assertThat(auto.get("repair_overhead").asDouble()).isBetween(0.03, 0.05);
    assertThat(auto.get("feedback_packets_per_second").asDouble()).isPositive();
    assertThat(results(line)).isEqualTo(results);
  }

  @Test
  @Slow
  void encodesTheInputAndScoresEachRecoveryAgainstIt() throws IOException {
    Needs.library("libx264.so.164");
    Needs.ffmpegDecoders("h264");
    JsonNode results =
        results(
            "--input CLIP --duration 2s --encode h264 --bitrate 500kbit/s --recovery rps-nack,none"
                + " --receivers 1 --repair-budget 0 --latency 100ms --runs 1");

    assertThat(results.findValuesAsText("recovery")).containsExactly("rps-nack", "none");
    assertThat(intact(results.get(0))).isGreaterThan(intact(results.get(1)));
    assertThat(results.get(0).get("psnr_db").asDouble()).isBetween(25.0, 60.0);
    assertThat(results.get(0).get("recoveries").asDouble()).isPositive();
    assertThat(results.get(0).get("longest_damage_ms").asDouble())
        .isPositive()
        .isLessThan(results.get(1).get("longest_damage_ms").asDouble());
  }

  @Test
  @Slow
  void equalBytesFitsTheStreamAndItsRepairIntoTheBitRate() throws IOException {
    Needs.library("libx264.so.164");
    Needs.ffmpegDecoders("h264");
    String line = "--input CLIP --duration 2s --encode h264 --bitrate 500k --receivers 1 --runs 1";

    assertThat(results(line).get(0).get("link_bits_per_second").asDouble()).isGreaterThan(550e3);
    assertThat(results(line + " --equal-bytes").get(0).get("link_bits_per_second").asDouble())
        .isBetween(485e3, 515e3);
  }

  @Test
  void onlyAnUnstatedBudgetLeavesTopUpsToTheSender() throws IOException {
    String line =
        "--input CLIP --duration 3s --receivers 2 --receiver-loss 40% --scheme auto --runs 1";

    JsonNode unstated = results(line).get(0);

    assertThat(unstated.get("unicast_overhead").asDouble()).isPositive();
    assertThat(unstated).isEqualTo(results(line + " --unicast-loss 0").get(0));
    assertThat(results(line + " --repair-budget 25%").get(0).has("unicast_overhead")).isFalse();
  }

  @Test
  void behindAnAccessPointAirtimeFallsWithTheBasicRate() throws IOException {
    String line = "--input CLIP --duration 2s --receivers 1 --scheme none --runs 1";

    JsonNode usual = results(line + " --dtim 2").get(0);
    JsonNode fast = results(line + " --basic-rate 24M").get(0);

    assertThat(usual.get("airtime").asDouble()).isGreaterThan(2 * fast.get("airtime").asDouble());
    assertThat(usual).isEqualTo(results(line + " --basic-rate 6M --compact=false").get(0));
    assertThat(results(line).get(0).has("airtime")).isFalse();
  }

  @Test
  void aTraceDecidesWhoLosesWhat() throws IOException {
    Files.writeString(folder.resolve("trace"), "0000\n0001\n");
    JsonNode row =
        results("--gop IPPP --parity 0 --scheme none --receivers 2 --loss-trace TMP/trace").get(0);
    assertThat(intact(row)).isEqualTo(7 / 8.0);
    assertThat(row.get("worst_receiver_frames_intact").asDouble()).isEqualTo(3 / 4.0);
  }

  @ParameterizedTest
  @CsvSource({"--feedback-loss 100%", "--delay 2s", "--no-feedback", "--receiver-loss 100%"})
  void resendingCannotWorkWith(String obstacle) throws IOException {
    String line = "--input CLIP --receivers 1 --scheme arq --runs 1";
    assertThat(intact(results(line).get(0))).isGreaterThan(0.9);
    assertThat(intact(results(line + " " + obstacle).get(0))).isLessThan(0.3);
  }

  @Test
  @Slow
  void ffmpegAgreesWithTheDamageModel() throws IOException {
    Needs.ffmpegDecoders("h264");
    Files.copy(Needs.media("clips/foreman_750k_gop16.ts"), folder.resolve("clip.ts"));
    String line = "--input TMP/clip.ts --receivers 2 --scheme none,auto --runs 1 --psnr";
    for (String mode : new String[] {" --gop IBBBPBBBPBBBPBBB", " --loss 1% --repair-budget 1%"}) {
      JsonNode results = results(line + mode);
      for (JsonNode row : results) {
        assertThat(row.get("decoded_frames_intact").asDouble())
            .isCloseTo(intact(row), within(0.05));
      }
      assertThat(results.get(1).get("psnr_db").asDouble())
          .isBetween(results.get(0).get("psnr_db").asDouble() + 1, 42.12);
    }
  }

  @Test
  @Slow
  void theReportHasThreeCurvesAndAPictureForEachSchemeInOneFile() throws IOException {
    Needs.ffmpegDecoders("h264");
    Needs.ffmpeg("mjpeg");
    results(
        "--input CLIP --loss 2%,5% --repair-budget 2%,5% --receivers 1,2 --scheme none,auto"
            + " --runs 1 --report TMP/report.html");
    String page = Files.readString(folder.resolve("report.html"));
    assertThat(page.replaceAll("base64,[^']*", ""))
        .contains("against loss'", "against budget'", "against receivers'")
        .doesNotContain("NaN", "http", "<script", "<link");
    assertThat(page.split("src='data:image/jpeg;base64,/9j/", -1)).hasSize(3);
  }

  @Test
  @Slow
  void concealmentIsScoredAndItsReportShowsAFrameWithAndWithout() throws IOException {
    Needs.ffmpegDecoders("h264");
    Needs.ffmpeg("mjpeg");
    JsonNode row =
        results(
                "--input CLIP --loss 2% --receivers 1 --scheme none --runs 1 --conceal --report TMP/report.html")
            .get(0);
    assertThat(row.get("concealed_psnr_db").asDouble())
        .isGreaterThan(row.get("psnr_db").asDouble());
    assertThat(Files.readString(folder.resolve("report.html")))
        .contains("<b>without</b>", "<b>concealed</b>");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --loss 5%                                  | give --input FILE or --gop
          --input TMP/absent.ts                      | no such file
          --input CLIP --equal-bytes                 | --equal-bytes is for the encoder
          --gop IBX                                  | "IBX" is not a GOP
          --gop IPP --loss 5%,150%                   | --loss 150% is out of range; use 0% to 100%
          --gop IPP --loss 5                         | write it like 5%
          --gop IPP --receivers 0                    | --receivers 0 is out of range
          --gop IPP --receivers 1 --receiver-loss 0,0 | more rates than
          --gop IPP --scheme best                    | choose from auto,
          --gop IPP --jitter 5ms                     | --jitter does not go with --gop
          --gop IPP --psnr                           | add --input FILE
          --gop IPP --conceal                        | add --input FILE
          --gop IPP --loss-trace CLIP                | line 1: write 1 for a lost datagram
          --gop IPP --report TMP/absent/page.html    | cannot be written
          --input CLIP --parity 2                    | use --repair-budget
          --input CLIP --latency 1ms                 | --latency must be from 20 ms to 30 s
          --input CLIP --repair-budget 5%,500%       | --repair-budget must be from 0% to 400%
          --input CLIP --link-rate 1k                | --link-rate must be at least 64 kbit/s
          --input CLIP --latency auto,1s             | cannot be part of a list
          --input CLIP --latency soon                | or write auto
          --input CLIP --assume-burst 0              | --assume-burst must be from 1 to 100
          --input CLIP --dtim 256                    | --dtim must be from 0 to 255
          --input CLIP --basic-rate 100k             | --basic-rate must be from 1 to 54 Mbit/s
          --gop IPP --multicast-blocked              | --multicast-blocked does not go with --gop
          --gop IPP --compact                        | --compact does not go with --gop
          --input CLIP --gop IPP                     | does not follow IPP: frame 1 is B
          """)
  void badUsageGetsOneClearLine(String line, String message) {
    Run run = simulate(line);
    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.err()).contains(message).hasLineCount(1);
    assertThat(run.out()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "--receivers 8 --loss 5%",
    "--receivers 30 --loss 10% --burst 3",
    "--receivers 4 --loss 5% --latency 200ms --delay 100ms"
  })
  void theAdvisedBudgetIsEnoughAndHalfOfItIsNot(String group) throws IOException {
    Run advise = Run.of(("advise --json --bitrate 1500k " + group).split(" "));
    long percent =
        Math.round(100 * new ObjectMapper().readTree(advise.out()).get("repair_budget").asDouble());
    JsonNode results =
        results(
            "--input CLIP --scheme auto --repair-budget %s%%,%d%% %s"
                .formatted(percent / 2.0, percent, group));
    assertThat(intact(results.get(0))).isLessThan(0.99);
    assertThat(intact(results.get(1))).isGreaterThan(0.99);
  }

  @Test
  void theEnginesAdviceOnThePathStaysOutOfTheLog() {
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    PrintStream before = System.err;
    System.setErr(new PrintStream(log, true, UTF_8));
    try {
      Run run =
          simulate(
              "--input CLIP --duration 4s --receivers 1 --scheme auto --runs 1"
                  + " --multicast-blocked --unicast-budget 0");
      assertThat(run.exitCode()).as(run.err()).isZero();
    } finally {
      System.setErr(before);
    }

    assertThat(log.toString(UTF_8)).isEmpty();
  }

  @Test
  void adviceSaysWhenNoBudgetWillDo() {
    assertThat(Run.of("advise").out()).startsWith("Use --repair-budget");
    assertThat(Run.of("advise", "--loss", "90%").out()).startsWith("No budget is enough");
    assertThat(Run.of("advise", "--bitrate", "fast").err()).contains("is not a bit rate");
    assertThat(Run.of("advise", "--bitrate", "2").err()).contains("is under 1 kbit/s");
  }

  @ParameterizedTest
  @CsvSource({"1000000000", "1000000k", "1000 Mbit", "1G"})
  void adviceTakesEverySpellingOfARate(String rate) {
    assertThat(Run.of("advise", "--bitrate", rate).out()).contains("latency 1000 ms, 1000 Mbit/s");
  }

  private static double intact(JsonNode row) {
    return row.get("frames_intact").asDouble();
  }

  private JsonNode results(String line) throws IOException {
    Run run = simulate(line + " --json");
    assertThat(run.exitCode()).as(run.err()).isZero();
    return new ObjectMapper().readTree(run.out()).get("results");
  }

  private Run simulate(String line) {
    return Run.of(
        Arrays.stream(("simulate " + line).split(" "))
            .map(word -> word.replace("CLIP", CLIP.toString()).replace("TMP", folder.toString()))
            .toArray(String[]::new));
  }
}
