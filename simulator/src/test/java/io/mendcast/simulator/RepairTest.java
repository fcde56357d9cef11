package io.mendcast.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.mendcast.selection.Scheme;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.Objective;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** The engines together, carrying the demo's clip. */
class RepairTest {
  private static final Clip CLIP = clip();
  private static final NetworkConditions LOSSY = lan(0.05);

  @Test
  void anAmpleBudgetDeliversEveryByte() {
    assertWhole(run(settings(), 8, LOSSY));
  }

  @Test
  void survivesLostReportsJitterAndReordering() {
    assertWhole(
        run(
            settings(),
            8,
            new NetworkConditions(
                LOSSY.loss(), Duration.ofMillis(5), Duration.ofMillis(5), 0.05, 0.2)));
  }

  @Test
  void aSmallMtuChangesNothingButThePackets() {
    assertWhole(run(settings().maxDatagramBytes(548), 4, LOSSY));
  }

  @Test
  void sendsParityUnaskedWhenTheRoundTripOutlastsTheLatency() {
    Result result =
        run(
            settings().latency(Duration.ofMillis(400)).repairBudget(0.4),
            4,
            new NetworkConditions(LOSSY.loss(), Duration.ofMillis(300), Duration.ZERO, 0, 0));

    assertThat(result.framesIntact()).isGreaterThan(0.95);
  }

  @Test
  void needsNoFeedbackAtAll() {
    Result result = run(settings().feedback(false), 4, LOSSY);

    assertThat(result.feedbackPacketsPerSecond()).isZero();
    assertThat(result.framesIntact()).isGreaterThan(0.99);
  }

  @Test
  void costsNextToNothingWithoutLoss() {
    Result result = run(settings(), 8, lan(0));

    assertWhole(result);
    assertThat(result.repairOverhead()).isZero();
    assertThat(result.extraPackets()).isLessThan(0.05);
  }

  @Test
  void aShortBudgetBuysMoreThanUnderAnyBaselineAndIsKept() {
    double auto = run(settings().repairBudget(0.04), 8, LOSSY).framesIntact();

    for (Scheme scheme : Scheme.values()) {
      Result result = run(settings().repairBudget(0.04).scheme(scheme), 8, LOSSY);
      assertThat(result.repairOverhead()).as("%s", scheme).isLessThanOrEqualTo(0.04);
      if (!scheme.selectsSubsets()) {
        assertThat(auto).as("over %s", scheme).isGreaterThan(result.framesIntact() + 0.1);
      }
    }
  }

  @Test
  void droppedFramesBuyMorePictureThanTheyCostOnTheSameBytes() {
    Result plain = run(settings().repairBudget(0.03), 8, LOSSY);
    Result dropping = run(settings().repairBudget(0.03).dropFrames(true), 8, LOSSY);

    assertThat(dropping.framesIntact()).isGreaterThan(plain.framesIntact() + 0.1);
    assertThat(dropping.repairOverhead()).isLessThanOrEqualTo(0.03);
  }

  @Test
  void noFrameIsDroppedWhileTheBudgetIsAmpleOrNothingIsLost() {
    assertWhole(run(settings().dropFrames(true), 8, LOSSY));
    assertWhole(run(settings().dropFrames(true).repairBudget(0), 8, lan(0)));
  }

  @Test
  @Slow
  void aSmallGroupLosesNothingByGoingThroughProxies() {
    SenderSettings settings = settings().repairBudget(0.04).build();
    IntToDoubleFunction intact =
        fanout ->
            LongStream.range(0, 12)
                .mapToDouble(
                    seed ->
                        Simulation.run(
                                new Scenario(CLIP, settings, 8, LOSSY, fanout, false),
                                seed,
                                share -> {})
                            .framesIntact())
                .average()
                .orElseThrow();

    assertThat(intact.applyAsDouble(3)).isCloseTo(intact.applyAsDouble(0), within(0.05));
  }

  @Test
  void oneHopelessReceiverDoesNotStarveTheRest() {
    NetworkConditions.Loss loss =
        (receiver, seed) ->
            receiver == 8
                ? LossModel.independent(0.5).channel(seed)
                : LOSSY.loss().channel(receiver, seed);

    Result result = run(settings().repairBudget(0.12), 9, NetworkConditions.lan(loss));

    assertThat(
            result.pictures().stream()
                .limit(8)
                .mapToDouble(ReceivedClip::framesIntact)
                .average()
                .orElseThrow())
        .isGreaterThan(0.97);
  }

  @Test
  void theWorstObjectiveLiftsTheWorstReceiver() {
    NetworkConditions uneven =
        NetworkConditions.lan(
            (receiver, seed) ->
                NetworkConditions.Loss.of(LossModel.independent(receiver == 0 ? 0.12 : 0.04))
                    .channel(receiver, seed));
    ToDoubleFunction<Objective> worst =
        objective ->
            run(settings().repairBudget(0.06).objective(objective), 8, uneven)
                .pictures()
                .get(0)
                .framesIntact();

    assertThat(worst.applyAsDouble(Objective.WORST))
        .isGreaterThan(worst.applyAsDouble(Objective.AVERAGE));
  }

  @Test
  void aSeedRepeatsItsRunWithOrWithoutPayloads() {
    SenderSettings settings = settings().repairBudget(0.04).build();

    assertThat(Simulation.run(new Scenario(CLIP, settings, 8, LOSSY, 0, false), 7, share -> {}))
        .isEqualTo(Simulation.run(new Scenario(CLIP, settings, 8, LOSSY, 0, true), 7, share -> {}));
  }

  private static void assertWhole(Result result) {
    assertThat(result.pictures()).allMatch(ReceivedClip::isWhole);
  }

  private static SenderSettings.Builder settings() {
    return SenderSettings.builder(Scenario.GROUP);
  }

  private static NetworkConditions lan(double loss) {
    return NetworkConditions.lan(NetworkConditions.Loss.of(LossModel.independent(loss)));
  }

  private static Result run(
      SenderSettings.Builder settings, int receivers, NetworkConditions network) {
    return Simulation.run(new Scenario(CLIP, settings.build(), receivers, network), 1, share -> {});
  }

  static Clip clip() {
    try {
      return Clip.of(
          Files.readAllBytes(
              Needs.checkout().resolve("cli/src/main/resources/io/mendcast/cli/demo.ts")));
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }
}
