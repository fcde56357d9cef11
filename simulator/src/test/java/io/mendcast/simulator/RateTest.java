package io.mendcast.simulator;

import static io.mendcast.simulator.Rig.MS;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.LiveRig.Picture;
import io.mendcast.simulator.LiveRig.Watcher;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A live encoder on a link whose rate the sender has to find. */
class RateTest {
  private static final double FULL = 1.5 * LiveRig.CEILING;
  private static final double NARROW = 0.4 * FULL;

  private LiveRig live = new LiveRig(LiveRig.settings(), 1);

  @ParameterizedTest
  @ValueSource(ints = {5, 50, 2000})
  void followsALinkThatDropsTo40PercentAndReturns(int queueMillis) {
    narrow(
        new Bottleneck(FULL, Duration.ofMillis(queueMillis))
            .changingTo(NARROW, Duration.ofSeconds(3))
            .changingTo(FULL, Duration.ofSeconds(12)));
    live.rig.addProxy("upper", "sender");
    live.rig.addProxy("lower", "upper");
    Watcher watcher = live.addReceiver("lower");
    live.runUntil(27);

    assertThat(watcher.wholeShare(6, 12)).isGreaterThan(0.95);
    assertThat(streamRate(6, 12)).isGreaterThan(0.6 * NARROW);
    assertThat(streamRate(25, 27)).isGreaterThan(0.95 * LiveRig.CEILING);
  }

  @Test
  void randomLossOutagesJitterAndStallsLeaveTheRateAlone() {
    Watcher watcher = live.addReceiver();
    live.runUntil(2);
    watcher.losing(LossModel.independent(0.2));
    live.runUntil(6);
    watcher.losing(new LossModel(0.1, 4));
    live.runUntil(10);
    watcher.losing(LossModel.independent(0.05)).node.inbound.cutUntil = 10_250 * MS;
    live.runUntil(12);
    watcher.node.freezeUntil(12_600 * MS);
    live.runUntil(14);
    watcher.node.inbound.shuffledUntil = 17_000 * MS;
    live.runUntil(17);
    watcher.node.inbound.heldUntil = 20_000 * MS;
    live.runUntil(20);

    assertThat(live.pictures(0, 17)).allMatch(each -> Double.isInfinite(linkRate(each)));
    // Those stalls are an access point's, whose air is counted and has room for the stream.
    assertThat(live.pictures(17, 20))
        .allMatch(each -> each.guidance().rate().streamRate() > LiveRig.CEILING);
  }

  @Test
  void aStillPictureNeitherLowersTheEstimateNorRaisesItUntested() {
    narrow(new Bottleneck(NARROW, Duration.ofSeconds(1)));
    Watcher watcher = live.addReceiver();
    live.runUntil(5);
    live.encoder.demand = 100e3;
    live.runUntil(20);
    live.encoder.demand = Double.POSITIVE_INFINITY;
    live.runUntil(22);

    assertThat(live.pictures(5, 22).map(RateTest::linkRate))
        .allMatch(rate -> rate > 0.85 * NARROW && rate < NARROW);
    assertThat(watcher.wholeShare(5, 21)).isEqualTo(1);
  }

  @Test
  void aGivenLinkRateIsSplitByTheMeasuredLoss() {
    assertThat(streamRateOnGivenLink(0)).isBetween(0.8 * NARROW, 0.9 * NARROW);
    assertThat(streamRateOnGivenLink(0.08)).isBetween(0.62 * NARROW, 0.76 * NARROW);
  }

  @Test
  void theLossOfAnOverloadIsNotTakenForTheLinksOwn() {
    narrow(new Bottleneck(NARROW, Duration.ofMillis(50)));
    live.addReceiver();
    live.runUntil(5);

    assertThat(live.rig.sender().stats().meanLoss()).isLessThan(0.01);
  }

  @Test
  void withoutFeedbackReceiversStaySilentAndTheEncoderKeepsItsRate() {
    live = new LiveRig(LiveRig.settings().feedback(false), 1);
    live.runUntil(1);
    live.addReceiver().losing(LossModel.independent(0.1));
    live.runUntil(3);

    assertThat(live.rig.sender().stats().feedbackPackets()).isZero();
    assertThat(streamRate(1, 3)).isGreaterThan(0.95 * LiveRig.CEILING);
  }

  @Test
  void receiversOfTheFirstReleasePlayAStampedStreamAtItsFullRate() {
    Watcher old = live.addOldReceiver().losing(LossModel.independent(0.05));
    live.runUntil(4);

    assertThat(old.wholeShare(1, 3)).isGreaterThan(0.95);
    assertThat(streamRate(1, 4)).isGreaterThan(0.95 * LiveRig.CEILING);
  }

  private double streamRateOnGivenLink(double loss) {
    SenderSettings.Builder settings = LiveRig.settings().linkRate(NARROW);
    live = new LiveRig(settings, 1);
    narrow(new Bottleneck(NARROW, Duration.ofMillis(20)));
    Watcher watcher = live.addReceiver().losing(LossModel.independent(loss));
    live.runUntil(9);
    assertThat(watcher.wholeShare(2, 8)).isGreaterThan(0.95);
    return streamRate(4, 9);
  }

  private void narrow(Bottleneck bottleneck) {
    live.rig.network.narrow(live.rig.senderNode().host, bottleneck);
  }

  private double streamRate(double fromSecond, double toSecond) {
    return 8.0
        * live.pictures(fromSecond, toSecond).mapToInt(Picture::bytes).sum()
        / (toSecond - fromSecond);
  }

  private static double linkRate(Picture picture) {
    return picture.guidance().rate().linkRate();
  }
}
