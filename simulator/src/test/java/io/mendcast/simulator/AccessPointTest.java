package io.mendcast.simulator;

import static io.mendcast.simulator.Rig.MS;
import static io.mendcast.simulator.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.path.PathView;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A stream of 2 Mbit/s, with no setting but a name, behind access points that nobody has tuned. */
class AccessPointTest {
  private static final double[] ROOM = {0.02, 0.03, 0.05, 0.05, 0.08, 0.3};
  private static final AccessPoint SLOW = new AccessPoint(2, 1e6, false);
  private static final AccessPoint DROPPING = new AccessPoint(2, 6e6, true);

  private final List<Viewer> room = new ArrayList<>();
  private Rig rig;

  @Test
  void aBadStationGetsEverythingAndTakesNothingFromTheOthers() {
    start(Rig.settings(), AccessPoint.USUAL, ROOM);
    rig.runUntil(10 * SECOND);

    assertThat(path().multicasting()).isTrue();
    assertThat(path().multicastRate()).isBetween(5e6, 7e6);
    assertThat(path().holdNanos()).isBetween(190 * MS, 220 * MS);
    assertThat(rig.network.airNanos()).isLessThan(rig.now() / 2);
    assertNoGapsSince(0);
  }

  @Test
  void aLatencyLittleLongerThanTheHoldStillLeavesTimeForRepair() {
    start(Rig.settings().latency(Duration.ofMillis(300)), AccessPoint.USUAL, 0.05, 0.05, 0.05);
    rig.runUntil(10 * SECOND);

    assertNoGapsSince(2 * SECOND);
  }

  @Test
  void droppedMulticastIsReplacedByCopies() {
    start(Rig.settings(), DROPPING, ROOM);
    rig.runUntil(10 * SECOND);

    assertThat(path().copies()).isEqualTo(ROOM.length);
    assertNoGapsSince(4 * SECOND);
  }

  @Test
  void slowMulticastIsLeftAndTakenUpAgainWithoutAGap() {
    start(Rig.settings(), SLOW, ROOM);
    rig.runUntil(12 * SECOND);

    assertThat(path().multicasting()).isFalse();
    assertThat(String.join(" ", path().findings())).contains("6 viewers get the stream by unicast");
    assertThat(path().multicastRate()).isBetween(0.85e6, 1e6);

    rig.network.addAccessPoint(new AccessPoint(2, 24e6, false), rig.random.split());
    rig.runUntil(60 * SECOND);

    assertThat(path().multicasting()).isTrue();
    assertThat(path().copies()).isZero();
    assertNoGapsSince(10 * SECOND);
  }

  @Test
  void asManyAsThereIsAirForKeepTheirCopiesThroughLaterTrials() {
    start(Rig.settings(), SLOW, new double[11]);
    rig.runUntil(20 * SECOND);

    assertThat(path().multicasting()).isFalse();
    assertNoGapsSince(10 * SECOND);
  }

  @Test
  void repairLeavesTheQueueOfAFullChannelTimeToDrain() {
    double[] losses = new double[8];
    Arrays.fill(losses, 0.05);
    start(Rig.settings().latency(Duration.ofMillis(300)), SLOW, losses);
    rig.runUntil(15 * SECOND);

    assertNoGapsSince(8 * SECOND);
  }

  @Test
  @Slow
  void multicastThatLeavesNoRoomForRepairIsReplacedByCopies() throws IOException {
    Clip clip = Clip.of(Files.readAllBytes(Needs.media("clips/foreman_soccer_2m.ts")));
    NetworkConditions network =
        NetworkConditions.lan(
                (station, seed) -> LossModel.independent(ROOM[station]).channel(seed + station))
            .behind(new AccessPoint(2, 3e6, false));
    SenderSettings named = SenderSettings.builder(Scenario.GROUP).named(true).build();

    Result result = Simulation.run(new Scenario(clip, named, ROOM.length, network), 1, done -> {});

    assertThat(result.framesIntact()).isGreaterThan(0.95);
  }

  @Test
  void aBacklogOfCopiesAdmitsNoMoreOfThem() {
    double[] losses = new double[20];
    Arrays.fill(losses, 0.02);
    start(Rig.settings(), SLOW, losses);
    rig.runUntil(40 * SECOND);

    assertThat(path().copies()).isBetween(10, 12);
  }

  @Test
  @Slow
  void thoseThatThereIsNoAirForAreRefusedAndTheRestPlay() {
    start(Rig.settings(), DROPPING, new double[40]);
    rig.runUntil(10 * SECOND);
    PathView path = path();
    rig.finish();

    assertThat(path.copies()).isBetween(8, 39);
    assertThat(path.refused()).isEqualTo(40 - path.copies());
    assertThat(room.stream().filter(each -> each.gapsSince(6 * SECOND).length == 0))
        .hasSize(path.copies());
  }

  @Test
  void viewersWhoJoinAChannelThatIsFullAlreadyAreMovedToCopies() {
    start(Rig.settings(), SLOW);
    rig.runUntil(15 * SECOND);
    // They are not stations of the model, whose multicast would leave their reports no turn.
    Stream.of("a", "b", "c").forEach(name -> room.add(rig.addReceiver(name, 0.02)));
    rig.runUntil(30 * SECOND);

    assertThat(path().tooSlow()).isTrue();
    assertNoGapsSince(23 * SECOND);
  }

  @Test
  void aUnicastBudgetOfNothingForbidsCopiesAndIsNamed() {
    SenderSettings.Builder settings = Rig.settings().unicastBudget(0);
    start(settings, DROPPING, ROOM);
    rig.runUntil(5 * SECOND);

    assertThat(rig.sender().stats().unicastBytes()).isZero();
    assertThat(String.join(" ", path().remedies(settings.build()))).contains("--unicast-budget");
  }

  private void start(SenderSettings.Builder settings, AccessPoint point, double... losses) {
    // The rig's packets are no video, so there is nothing to make compact.
    rig = new Rig(settings.named(true).compact(false), 5 * MS, 1);
    rig.network.addAccessPoint(point, rig.random.split());
    for (double loss : losses) {
      Viewer viewer = rig.addReceiver("station-" + room.size(), loss);
      rig.network.addStation(viewer.node.host, loss);
      viewer.receiver.handleSenderFound(rig.senderNode().host.address(), 0);
      viewer.node.host.drain();
      room.add(viewer);
    }
  }

  private PathView path() {
    return rig.sender().view(rig.now()).path();
  }

  private void assertNoGapsSince(long nanos) {
    rig.finish();
    assertThat(room).allSatisfy(viewer -> assertThat(viewer.gapsSince(nanos)).isEmpty());
  }
}
