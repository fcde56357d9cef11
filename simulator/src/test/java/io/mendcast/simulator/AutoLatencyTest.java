package io.mendcast.simulator;

import static io.mendcast.simulator.Rig.MS;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.loss.LossModel;
import io.mendcast.simulator.LiveRig.Watcher;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The latency of an encoded stream, when none is stated, with 8 receivers that lose 5%. */
class AutoLatencyTest {
  private final LiveRig live = new LiveRig(Rig.settings().encodedRate(LiveRig.CEILING), 1);
  private final List<Watcher> room =
      Stream.generate(() -> live.addReceiver().losing(LossModel.independent(0.05)))
          .limit(8)
          .toList();

  @Test
  void onAWireItFallsToItsFloorAndLosesNothing() {
    live.runUntil(12);

    assertThat(latencyMillis()).isEqualTo(100);
    assertThat(room).allMatch(each -> each.wholeShare(1, 11) == 1);
  }

  @Test
  void onACleanWireItFallsFurtherAndLossThatSetsInCostsNothing() {
    room.forEach(each -> each.losing(LossModel.independent(0)));
    live.runUntil(10);
    live.addReceiver();
    live.runUntil(10.5);
    assertThat(latencyMillis()).as("though a joiner has not measured its loss").isEqualTo(50);

    room.forEach(each -> each.losing(LossModel.independent(0.05)));
    live.runUntil(14);
    assertThat(latencyMillis()).isEqualTo(100);
    assertThat(room).allMatch(each -> each.wholeShare(1, 13) == 1);
  }

  @Test
  void itComesDownOnceSlowHostsHaveCaughtUp() {
    room.forEach(each -> each.node.outbound.delayNanos = 120 * MS);
    live.runUntil(4);
    assertThat(latencyMillis()).isGreaterThan(400);

    room.forEach(each -> each.node.outbound.delayNanos = MS);
    live.runUntil(16);
    assertThat(latencyMillis()).isEqualTo(100);
  }

  @Test
  void itRisesWhenAnAccessPointBeginsToHoldMulticast() {
    live.runUntil(8);
    live.rig.network.addAccessPoint(new AccessPoint(3, 12e6, false), live.rig.random.split());
    room.forEach(each -> live.rig.network.addStation(each.node.host, 0.05));
    live.runUntil(18);

    assertThat(latencyMillis()).isBetween(400L, 800L);
    assertThat(room).allMatch(each -> each.wholeShare(12, 17) == 1);
  }

  private long latencyMillis() {
    return live.rig.sender().view(live.now()).path().latencyNanos() / MS;
  }
}
