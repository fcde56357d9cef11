package io.mendcast.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.testkit.Needs;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Arrays;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Every run with payloads also checks that each receiver's bytes are those that it is scored by.
 */
class CompactTest {
  private static Clip clip;

  @BeforeAll
  static void readClip() throws IOException {
    byte[] demo =
        Files.readAllBytes(
            Needs.checkout().resolve("cli/src/main/resources/io/mendcast/cli/demo.ts"));
    clip = Clip.of(demo).first(4 * Rig.SECOND);
  }

  @ParameterizedTest
  @ValueSource(ints = {548, 1232, 1472, 8972})
  void repairsToTheExactBytesOnFewerBytesThanWithout(int datagramBytes) {
    SenderSettings.Builder settings = settings(1).maxDatagramBytes(datagramBytes);

    Result compact = run(clip, settings, true);

    assertThat(compact.pictures()).allMatch(ReceivedClip::isWhole);
    assertThat(compact.extraBytes())
        .isLessThan(run(clip, settings.compact(false), true).extraBytes());
  }

  @Test
  void theSavedBytesPayForRepairWithinThePlainStreamsLoad() {
    Result plain = run(clip, settings(0.02).compact(false), true);
    Result compact = run(clip, settings(0.02), true);

    assertThat(compact.framesIntact()).isGreaterThan(plain.framesIntact() + 0.1);
    assertThat(compact.repairOverhead()).isLessThanOrEqualTo(0.02);
    assertThat(compact.extraBytes()).isLessThan(plain.extraBytes() + 0.005);
  }

  @Test
  void scoresTheSameWithoutPayloadsAlsoWhenFramesAreDropped() {
    SenderSettings.Builder settings = settings(0).dropFrames(true).latency(Duration.ofMillis(100));

    Result checked = run(clip, settings, true);

    assertThat(checked.framesIntact()).isLessThan(1);
    assertThat(run(clip, settings, false).pictures())
        .map(ReceivedClip::lostTsPackets)
        .isEqualTo(checked.pictures().stream().map(ReceivedClip::lostTsPackets).toList());
  }

  @Test
  void theBoundGetsTheSavedBytesToo() {
    double plain = bound(settings(0.01).compact(false)).framesIntact();
    Result compact = bound(settings(0.01));

    assertThat(compact.framesIntact()).isGreaterThan(plain + 0.1);
    assertThat(compact.repairOverhead()).isLessThanOrEqualTo(0.0101);
  }

  @Test
  void aStreamOfNearlyOnlyNullPacketsComesBackWhole() {
    byte[] nullPacket = new byte[188];
    Arrays.fill(nullPacket, (byte) 0xFF);
    System.arraycopy(new byte[] {0x47, 0x1F, -1, 0x10}, 0, nullPacket, 0, 4);
    ByteArrayOutputStream padded = new ByteArrayOutputStream();
    for (int packet = 0; packet < 400; packet++) {
      padded.write(clip.bytes(), packet * 188, 188);
      for (int i = 0; i < 99; i++) {
        padded.writeBytes(nullPacket);
      }
    }

    Result result = run(Clip.of(padded.toByteArray()), settings(0.05), true);

    assertThat(result.pictures()).allMatch(ReceivedClip::isWhole);
    assertThat(result.extraBytes()).isLessThan(-0.9);
  }

  private static SenderSettings.Builder settings(double budget) {
    return SenderSettings.builder(Scenario.GROUP).compact(true).repairBudget(budget);
  }

  private static Result run(Clip input, SenderSettings.Builder settings, boolean payloads) {
    return Simulation.run(scenario(input, settings, payloads), 1, share -> {});
  }

  private static Result bound(SenderSettings.Builder settings) {
    return Simulation.bound(scenario(clip, settings, false), 1, share -> {});
  }

  private static Scenario scenario(Clip input, SenderSettings.Builder settings, boolean payloads) {
    NetworkConditions network =
        NetworkConditions.lan(
            (receiver, seed) -> LossModel.independent(0.08).channel(seed + receiver));
    return new Scenario(input, settings.build(), 4, network, 0, payloads);
  }
}
