package io.mendcast.simulator;

import static io.mendcast.simulator.Rig.MS;
import static io.mendcast.simulator.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.loss.LossModel;
import io.mendcast.simulator.LiveRig.Watcher;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Who makes a live encoder send a key frame, and who does not. */
class JoinerTest {
  private final LiveRig live = new LiveRig(LiveRig.settings().encodedRate(1e6), 1);

  @Test
  void aJoinerIsHeardAtOnceThroughAnyDepthAndGetsOneKeyFrame() {
    live.rig.addProxy("level-0", "sender");
    for (int level = 1; level < 4; level++) {
      live.rig.addProxy("level-" + level, "level-" + (level - 1));
    }
    live.runUntil(2);
    Watcher joiner = live.addReceiver("level-3");
    live.runUntil(2.02);
    assertThat(live.keyFrameRequests()).isEqualTo(1);

    live.runUntil(8);
    assertThat(joiner.pictureNanos).isLessThan(2400 * MS);
    assertThat(live.encoder.keyFrames).isEqualTo(2);
  }

  @Test
  void regularKeyFramesAreNeededUnlessEveryReceiverAsksForItsOwn() {
    live.runUntil(1);
    assertThat(needsRegularKeyFrames()).as("with nobody heard").isTrue();

    Watcher watcher = live.addReceiver();
    watcher.receiver.setAsksForKeyFrames(true);
    live.runUntil(3);
    assertThat(needsRegularKeyFrames()).isFalse();

    watcher.receiver.setAsksForKeyFrames(false);
    live.runUntil(4.5);
    assertThat(needsRegularKeyFrames()).as("with a player that it cannot see").isTrue();

    watcher.receiver.setAsksForKeyFrames(true);
    live.runUntil(66);
    assertThat(needsRegularKeyFrames()).isFalse();

    live.addOldReceiver();
    live.runUntil(68);
    assertThat(needsRegularKeyFrames()).as("with an old receiver").isTrue();
  }

  @Test
  void theEncoderCountsOnConcealmentOnlyWhileEveryReceiverSaysSo() {
    live.addReceiver().receiver.setConceals(true);
    assertThat(allConceal()).as("with nobody heard").isFalse();
    live.runUntil(2);
    assertThat(allConceal()).isTrue();

    live.addReceiver();
    live.runUntil(4);
    assertThat(allConceal()).isFalse();
  }

  private boolean allConceal() {
    return live.rig.sender().guidance(live.now()).allConceal();
  }

  @Test
  void aJoinerWhoseRequestsAreLostForLongAsksAgainLater() {
    live.encoder.repeatsTables = true;
    live.runUntil(2);
    Watcher watcher = live.addReceiver();
    live.runUntil(3);
    watcher.node.outbound.cutUntil = 25 * SECOND;
    watcher.node.whenRunning(() -> watcher.receiver.requestKeyFrame(live.now()));
    live.runUntil(35);

    assertThat(live.keyFrameRequests()).isEqualTo(2);
  }

  private boolean needsRegularKeyFrames() {
    return live.rig.sender().guidance(live.now()).regularKeyFrames();
  }

  @Test
  void aRushOfJoinersCountsOnce() {
    live.runUntil(2.01);
    List<Watcher> rush = Stream.generate(live::addReceiver).limit(40).toList();
    live.runUntil(4);

    assertThat(live.keyFrameRequests()).isEqualTo(1);
    assertThat(rush).allMatch(each -> each.pictureNanos < 2500 * MS);
  }

  @Test
  void aLostRequestIsRepeated() {
    live.runUntil(2);
    Watcher joiner = live.addReceiver();
    joiner.node.outbound.cutUntil = 2050 * MS;
    live.runUntil(2.1);

    assertThat(live.keyFrameRequests()).isEqualTo(1);
  }

  @Test
  void aLostKeyFrameIsAskedForAgain() {
    live.runUntil(2);
    Watcher joiner = live.addReceiver();
    live.runUntil(2.02);
    joiner.node.inbound.cutUntil = 2400 * MS;
    live.runUntil(4);

    assertThat(live.encoder.keyFrames).isEqualTo(3);
    assertThat(joiner.pictureNanos).isBetween(2500 * MS, 3500 * MS);
  }

  @Test
  void aNewPlayerAndALongOutageEachGetAKeyFrameButAShortOutageDoesNot() {
    Watcher watcher = live.addReceiver();
    live.runUntil(2);
    watcher.restartPlayer();
    watcher.node.whenRunning(() -> watcher.receiver.requestKeyFrame(live.now()));
    live.runUntil(3);
    assertThat(watcher.pictureNanos).isLessThan(2400 * MS);

    watcher.node.inbound.cutUntil = 3500 * MS;
    live.runUntil(5);
    assertThat(live.keyFrameRequests()).isEqualTo(1);

    watcher.node.inbound.cutUntil = 6500 * MS;
    live.runUntil(6.55);
    assertThat(live.keyFrameRequests()).isEqualTo(2);
  }

  @Test
  void joinersOfTheFirstReleaseAreFoundInTheirReports() {
    live.rig.addProxy("proxy", "sender");
    live.addOldReceiver("proxy");
    live.runUntil(2);
    Watcher direct = live.addOldReceiver();
    live.runUntil(4);
    Watcher proxied = live.addOldReceiver("proxy");
    live.runUntil(9);

    assertThat(direct.pictureNanos).isLessThan(3 * SECOND);
    assertThat(proxied.pictureNanos).isLessThan(5 * SECOND);
    assertThat(live.keyFrameRequests()).isEqualTo(2);
  }

  @Test
  void aJoinerOfTheFirstReleaseThatIsFirstHeardLateIsFoundInItsProxysCount() {
    live.rig.addProxy("proxy", "sender");
    live.runUntil(3);
    Watcher joiner = live.addOldReceiver("proxy");
    joiner.node.outbound.cutUntil = 3300 * MS;
    joiner.node.freezeUntil(3900 * MS);
    live.runUntil(9);

    assertThat(joiner.pictureNanos).isLessThan(8 * SECOND);
    assertThat(live.keyFrameRequests()).isEqualTo(1);
  }

  @Test
  void thoseWhoWereThereFromTheStartOrChangeTheirProxyAreNoJoiners() {
    Node first = live.rig.addProxy("first", "top");
    Node second = live.rig.addProxy("second", "top");
    live.rig.addProxy("top", "sender");
    for (int i = 0; i < 4; i++) {
      live.addReceiver("first", "second").losing(LossModel.independent(0.03));
      live.addOldReceiver("first", "second").losing(LossModel.independent(0.03));
    }
    live.runUntil(3);
    first.kill();
    live.runUntil(9);
    second.kill();
    live.runUntil(15);
    live.rig.addProxy("first", "top");
    live.runUntil(21);

    assertThat(live.rig.sender().stats().receivers()).isEqualTo(8);
    assertThat(live.keyFrameRequests()).isZero();
  }

  @Test
  void inACrowdWhoseReportsAreThinnedOnlyTheJoinerCounts() {
    LiveRig crowd = new LiveRig(LiveRig.settings().encodedRate(3e5).feedbackShare(0.01), 1);
    for (int i = 0; i < 150; i++) {
      crowd.addOldReceiver().losing(LossModel.independent(0.02));
    }
    crowd.runUntil(6);
    assertThat(crowd.keyFrameRequests()).isZero();

    crowd.addReceiver();
    crowd.runUntil(6.02);
    assertThat(crowd.keyFrameRequests()).isEqualTo(1);
  }
}
