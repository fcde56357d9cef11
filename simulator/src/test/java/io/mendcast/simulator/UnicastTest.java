package io.mendcast.simulator;

import static io.mendcast.simulator.Rig.MS;
import static io.mendcast.simulator.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.Scheme;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.view.SenderView;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Top-ups in rooms where a few receivers lose far more than the rest. */
class UnicastTest {
  private static final NetworkConditions LOSSY =
      NetworkConditions.lan(NetworkConditions.Loss.of(LossModel.independent(0.4)));

  @Test
  void badReceiversGetAllAndCostTheGroupNoParity() {
    for (int latencyMillis : new int[] {1000, 200}) {
      Rig rig = rig(settings(1.5).latency(Duration.ofMillis(latencyMillis)));
      List<Viewer> room = room(rig, 0, 0, 0, 0.45, 0.4);
      rig.senderNode().outbound.loss = LossModel.independent(0.01).channel(1);
      rig.runUntil(3 * SECOND);
      long parityAtFirst = rig.sender().stats().repairPackets();
      rig.runUntil(10 * SECOND);
      SenderView view = rig.sender().view(rig.now());
      rig.finish();

      assertThat(room).allSatisfy(viewer -> assertThat(viewer.gapsSince(0)).isEmpty());
      assertThat(rig.sender().stats().repairPackets() - parityAtFirst).isLessThan(100);
      assertThat(rig.sender().stats().unicastOverhead()).isBetween(0.7, 0.95);
      // What receivers measure is still the loss of the group's datagrams.
      assertThat(view.receivers().get(0).loss()).isBetween(0.4, 0.5);
      assertThat(room.get(3).shortestDelayNanos).isEqualTo(room.get(0).shortestDelayNanos);
    }
  }

  @Test
  void receiversWithLikeLossesAreLeftToTheGroupsParity() {
    Rig rig = rig(settings(1.5).repairBudget(0.5));
    List<Viewer> room = room(rig, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2);
    rig.runUntil(8 * SECOND);
    rig.finish();

    assertThat(room).allSatisfy(viewer -> assertThat(viewer.gapsSince(0)).isEmpty());
    assertThat(rig.sender().stats().unicastOverhead()).isLessThan(0.05);
  }

  @Test
  void whatAShortRepairBudgetLeavesIsToppedUpAlsoBehindAProxy() {
    Rig rig = rig(settings(1.5).repairBudget(0.03));
    rig.addProxy("proxy", "sender");
    List<Viewer> room =
        IntStream.range(0, 6)
            .mapToObj(i -> rig.addReceiver("viewer-" + i, i == 0 ? 0.4 : 0.05, "proxy"))
            .toList();
    rig.runUntil(8 * SECOND);
    rig.finish();

    assertThat(room).allSatisfy(viewer -> assertThat(viewer.gapsSince(0)).isEmpty());
    assertThat(rig.sender().stats().repairOverhead()).isGreaterThan(0.02);
  }

  @Test
  void aHopelessReceiverCannotStarveAnother() {
    Rig rig = rig(settings(0.6));
    List<Viewer> room = room(rig, 0, 0, 0, 0.2, 0.9);
    rig.runUntil(10 * SECOND);

    assertThat(Arrays.stream(room.get(3).gapsSince(2 * SECOND)))
        .allMatch(sent -> sent >= 8.9 * SECOND);
    assertThat(rig.sender().stats().unicastOverhead()).isBetween(0.45, 0.6);
  }

  @Test
  void aReceiverThatTheBudgetFallsShortOfAsksLessOften() {
    Rig rig = rig(settings(0.05).scheme(Scheme.NONE));
    room(rig, 0.4);
    rig.runUntil(10 * SECOND);

    assertThat(rig.sender().stats().feedbackPackets()).isLessThan(10 * 50);
  }

  @Test
  void aReceiverThatUnicastNoLongerReachesReturnsToTheGroupsParity() {
    Rig rig = rig(settings(1.5).repairBudget(0.6));
    Viewer viewer = room(rig, 0, 0, 0.2).get(2);
    rig.runUntil(4 * SECOND);
    rig.senderNode().outbound.cutUntil = Long.MAX_VALUE;
    rig.runUntil(14 * SECOND);
    rig.finish();

    assertThat(viewer.gapsSince(0)).isNotEmpty();
    assertThat(viewer.gapsSince(9 * SECOND)).hasSizeLessThan(10);
  }

  @Test
  void compactPacketsAreResentToo() {
    SenderSettings settings = settings(1.5).compact(true).scheme(Scheme.NONE).build();
    Result result =
        Simulation.run(new Scenario(RepairTest.clip(), settings, 2, LOSSY), 1, done -> {});

    assertThat(result.framesIntact()).isEqualTo(1);
  }

  @Test
  void aShortUnicastBudgetGoesToTheHeaviestPackets() {
    SenderSettings settings = settings(0.3).scheme(Scheme.NONE).build();
    Result result =
        Simulation.run(new Scenario(RepairTest.clip(), settings, 1, LOSSY), 1, done -> {});

    // A tenth of the packets stay lost. Taken as they come, that leaves under a fifth of the
    // frames.
    assertThat(result.framesIntact()).isGreaterThan(0.5);
    assertThat(result.unicastOverhead()).isLessThanOrEqualTo(0.3);
  }

  private static SenderSettings.Builder settings(double unicastBudget) {
    return Rig.settings().repairBudget(0.15).unicastBudget(unicastBudget);
  }

  private static Rig rig(SenderSettings.Builder settings) {
    return new Rig(settings, 5 * MS, 1);
  }

  private static List<Viewer> room(Rig rig, double... losses) {
    return IntStream.range(0, losses.length)
        .mapToObj(i -> rig.addReceiver("viewer-" + i, losses[i]))
        .toList();
  }
}
