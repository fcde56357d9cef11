package io.mendcast.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** A link with a rate and a short queue. */
class NarrowLinkTest {
  private static Clip clip;

  @BeforeAll
  static void readClip() throws IOException {
    clip =
        Clip.of(
            Files.readAllBytes(
                Needs.checkout().resolve("cli/src/main/resources/io/mendcast/cli/demo.ts")));
  }

  @Test
  void aSenderThatKnowsTheRateLosesNothingInTheQueue() {
    Result paced = run(settings().linkRate(rate(1.3)), 1.3, 0.05);
    Result unaware = run(settings(), 1.3, 0.05);

    assertThat(paced.pictures()).allMatch(ReceivedClip::isWhole);
    assertThat(unaware.repairOverhead()).isGreaterThan(paced.repairOverhead() + 0.02);
  }

  @Test
  @Slow
  void topUpsLeaveALinkAloneOnceItsLimitIsMeasured() throws IOException {
    Clip uneven = Clip.of(Files.readAllBytes(Needs.media("clips/foreman_soccer_2m.ts")));
    NetworkConditions network =
        NetworkConditions.lan(NetworkConditions.Loss.of(LossModel.independent(0.05)))
            .withLink(1.5 * uneven.plainRate(), Duration.ofMillis(100));
    SenderSettings settings = settings().latency(Duration.ofMillis(200)).build();

    Result result = Simulation.run(new Scenario(uneven, settings, 8, network), 1, done -> {});

    assertThat(result.framesIntact()).isGreaterThan(0.75);
  }

  @Test
  void repairLeavesTheStreamItsRoomHoweverLargeTheBudget() {
    Result result = run(settings().repairBudget(2).linkRate(rate(1.15)), 1.15, 0.3);

    assertThat(result.repairOverhead()).isBetween(0.05, 0.3);
    // Receivers that lose nothing themselves show what was lost at the link.
    assertThat(result.pictures().get(0).isWhole()).isTrue();
  }

  @Test
  void aLinkThatIsTooSlowForTheStreamCarriesWhatItCan() {
    for (double share : new double[] {0.5, 0.9, 1}) {
      Result result = run(settings().linkRate(rate(share)), share, 0.2);

      int delivered = clip.tsPackets() - result.pictures().get(0).lostTsPackets().cardinality();

      assertThat(result.repairOverhead()).as("at %s of the rate", share).isLessThan(0.1);
      assertThat((double) delivered / clip.tsPackets())
          .as("at %s of the rate", share)
          .isGreaterThan(0.85 * share);
    }
  }

  private static SenderSettings.Builder settings() {
    return SenderSettings.builder(Scenario.GROUP);
  }

  /** Returns a multiple of the clip's rate as plain UDP. */
  private static double rate(double share) {
    return share * clip.tsPackets() / 7 * 1358 * 8e9 / clip.durationNanos();
  }

  private static Result run(SenderSettings.Builder settings, double share, double loss) {
    NetworkConditions network =
        NetworkConditions.lan(
                (receiver, seed) ->
                    LossModel.independent(receiver == 0 ? 0 : loss).channel(seed + receiver))
            .withLink(rate(share), Duration.ofMillis(10));
    return Simulation.run(new Scenario(clip, settings.build(), 5, network), 1, done -> {});
  }
}
