package io.mendcast.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.LiveRig.Watcher;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Still slides under a ceiling of 3 Mbit/s, whose key frames take 650 kB, at 5% loss. */
class LargeFramesTest {
  private LiveRig live;
  private List<Watcher> room;

  @Test
  void theyPassASwitchWithAShortQueue() {
    start(Rig.settings(), 4);
    narrow(100e6, 20);

    assertKeyFramesArrive();
  }

  @Test
  void theyPassALinkThatNeedsSeveralLatenciesForEach() {
    start(Rig.settings().linkRate(5e6), 30);
    narrow(5e6, 50);

    assertKeyFramesArrive();
  }

  @Test
  void aLostOneSlowsTheNextOnesDown() {
    start(Rig.settings(), 4);
    narrow(10e6, 50);

    assertKeyFramesArrive();
  }

  @Test
  void theyPassAnAccessPointThatHoldsMulticast() {
    start(Rig.settings(), 4);
    live.rig.network.addAccessPoint(AccessPoint.USUAL, live.rig.random.split());
    room.forEach(each -> live.rig.network.addStation(each.node.host, 0.05));

    assertKeyFramesArrive();
  }

  private void start(SenderSettings.Builder settings, int receivers) {
    live = new LiveRig(settings.encodedRate(3e6), 1);
    live.encoder.demand = 300e3;
    live.encoder.keyFrameBytes = 650_000;
    room =
        Stream.generate(() -> live.addReceiver().losing(LossModel.independent(0.05)))
            .limit(receivers)
            .toList();
  }

  private void narrow(double rate, int queueMillis) {
    live.rig.network.narrow(
        live.rig.senderNode().host, new Bottleneck(rate, Duration.ofMillis(queueMillis)));
  }

  private void assertKeyFramesArrive() {
    for (int second = 10; second <= 20; second += 10) {
      live.runUntil(second);
      room.get(0).receiver.requestKeyFrame(live.now());
    }
    live.runUntil(25);

    assertThat(live.pictures(10, 25).filter(each -> each.bytes() > 600_000))
        .hasSize(2)
        .allMatch(
            key ->
                room.stream()
                    .allMatch(
                        each -> each.played.nextClearBit(key.firstPacket()) >= key.endPacket()));
  }
}
