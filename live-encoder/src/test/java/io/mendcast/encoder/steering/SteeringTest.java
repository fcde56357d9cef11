package io.mendcast.encoder.steering;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.encoder.settings.VideoCodec;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SteeringTest {
  @Test
  void returnsToTheLastFrameThatEveryoneHas() {
    Group group = new Group(Recovery.RPS_NACK).losing(2, (who, frame) -> frame == 10 + who);

    // The second receiver's loss is of a frame that has been given up by then.
    assertThat(group.runUntil(17).references(12, 17)).containsExactly(11, 9, 13, 14, 15);
  }

  @Test
  void sendsAKeyFrameWhenThatFrameIsOutOfReach() {
    Group group = new Group(Recovery.RPS_NACK).losing(1, (who, frame) -> frame >= 10 && frame < 30);

    assertThat(group.runUntil(40).keyFrames()).startsWith(0, 28);
    assertThat(group.isIntact(0, 34)).isTrue();
  }

  @Test
  void theBaselinesSendAKeyFrameForEachLossOrEachSecond() {
    Group.Losses one = (who, frame) -> frame == 10;

    assertThat(new Group(Recovery.KEYFRAME).losing(1, one).runUntil(70).keyFrames())
        .containsExactly(0, 13);
    assertThat(new Group(Recovery.NONE).losing(1, one).runUntil(70).keyFrames())
        .containsExactly(0, 30, 60);
  }

  @Test
  void withConfirmationsALossDamagesNoOtherFrame() {
    Group group =
        new Group(Recovery.RPS_ACK).losing(1, (who, frame) -> frame % 7 == 6).runUntil(60);

    assertThat(IntStream.range(0, 60))
        .allMatch(frame -> group.isIntact(0, frame) == (frame % 7 != 6));
    assertThat(group.references(3, 60)).doesNotContain(-1);
  }

  @Test
  void keyFramesComeEveryTenSecondsOrWithoutReportsEverySecond() {
    Group deaf = new Group(Recovery.AUTO);
    deaf.heard = false;

    assertThat(new Group(Recovery.AUTO).runUntil(650).keyFrames()).containsExactly(0, 300, 600);
    assertThat(deaf.runUntil(70).keyFrames()).containsExactly(0, 30, 60);
  }

  /** A frame has 3.5 packets, and a key frame is 4.8 times what the rate allows each. */
  @ParameterizedTest
  @CsvSource({"0.0001,1,1,30", "0.0025,1,1,16", "0.01,4,1,16", "0.2,1,1,10", "0.2,1,2,20"})
  void withoutReportsKeyFramesFollowTheAssumedLoss(
      double loss, double burst, int lanes, int interval) {
    Group deaf = new Group(Recovery.AUTO, 1, lanes, 16);
    deaf.heard = false;
    deaf.lossRate = loss;
    deaf.burst = burst;

    assertThat(deaf.runUntil(100).keyFrames()).startsWith(0, interval, 2 * interval);
  }

  @Test
  void keyFramesThatBlurThePictureComeLessOftenWithoutReports() {
    Group deaf = new Group(Recovery.AUTO);
    deaf.heard = false;
    deaf.lossRate = 0.2;
    deaf.steering.handleIntraShortfall(2.5);

    assertThat(deaf.runUntil(50).keyFrames()).containsExactly(0, 24, 48);
  }

  @Test
  void separateLanesTakeTurnsAndEachHasKeyFrames() {
    Group group =
        new Group(
            new EncoderSettings(1e6, Recovery.NONE, 1, 2, Duration.ofMillis(100))
                .withSeparateLanes(),
            16);

    assertThat(group.runUntil(40).keyFrames()).containsExactly(0, 1, 30, 31);
    assertThat(group.references(29, 36)).containsExactly(27, -1, -1, -1, 31, 32, 33);
    assertThat(group.plans).allMatch(plan -> plan.lane() == plan.number() % 2);
  }

  @Test
  void separateLanesKeepTheirTurnsAcrossAKeyFrameAtAnOddFrame() {
    Group group =
        new Group(
            new EncoderSettings(1e6, Recovery.AUTO, 1, 2, Duration.ofMillis(100))
                .withSeparateLanes(),
            16);
    group.runUntil(60).requests++;

    assertThat(group.runUntil(80).keyFrames()).containsExactly(0, 1, 63, 64);
    assertThat(group.plans).allMatch(plan -> plan.lane() == plan.number() % 2);
  }

  @Test
  void joinersShareAKeyFrameAndNeverGetMoreThanTwoASecond() {
    Group group = new Group(Recovery.AUTO).runUntil(60);
    for (int frame = 61; frame <= 63; frame++) {
      group.requests++;
      group.runUntil(frame);
    }
    assertThat(group.runUntil(100).keyFrames()).containsExactly(0, 63);

    for (int frame = 101; frame <= 160; frame++) {
      group.requests++;
      group.runUntil(frame);
    }
    assertThat(group.keyFrames()).containsExactly(0, 63, 103, 118, 133, 148);
  }

  @Test
  void aGroupThatAsksForItsKeyFramesGetsOneInTwoMinutesUntilSomebodyCannot() {
    Group group = new Group(Recovery.AUTO);
    group.regular = false;
    group.runUntil(4000);
    group.regular = true;

    assertThat(group.runUntil(4400).keyFrames()).containsExactly(0, 3600, 4000, 4300);
  }

  @Test
  void aGivenIntervalHoldsWithReportsAndWithout() {
    EncoderSettings settings =
        new EncoderSettings(
            VideoCodec.H264,
            1e6,
            Recovery.AUTO,
            1,
            1,
            Duration.ofMillis(100),
            false,
            Duration.ofSeconds(3));
    Group deaf = new Group(settings, 16);
    deaf.heard = false;

    assertThat(new Group(settings, 16).runUntil(200).keyFrames()).containsExactly(0, 90, 180);
    assertThat(deaf.runUntil(200).keyFrames()).containsExactly(0, 90, 180);
  }

  @Test
  void joinersWaitUpToTwoSecondsForASharpKeyFrame() {
    Group group = new Group(Recovery.AUTO);
    group.steering.handleKeyFrameAffordable(false);
    for (int frame = 1; frame <= 130; frame++) {
      group.requests++;
      group.runUntil(frame);
    }

    assertThat(group.keyFrames()).containsExactly(0, 60, 120);
  }

  @Test
  void aLossInAnUpperLayerNeedsNoRecovery() {
    Group group = new Group(Recovery.RPS_NACK, 3, 1, 16).losing(1, (who, frame) -> frame == 2);

    assertThat(group.runUntil(9).references(0, 9)).containsExactly(-1, 0, 0, 2, 0, 4, 4, 6, 4);
    assertThat(group.plans).allMatch(plan -> plan.slot().kept() == (plan.number() % 2 == 0));
  }

  @Test
  void autoEndsOneReceiversDamageAtOnceEvenInALargeGroup() {
    Group group = new Group(Recovery.AUTO).losing(200, (who, frame) -> who == 0 && frame == 50);

    assertThat(group.runUntil(55).references(53, 54)).containsExactly(49);
  }

  @Test
  void autoSpendsNextToNothingOnAHopelessReceiverAndStillServesTheOthers() {
    SplittableRandom random = new SplittableRandom(1);
    boolean[] lost = new boolean[290];
    IntStream.range(0, lost.length).forEach(frame -> lost[frame] = random.nextDouble() < 0.8);
    Group.Losses losses = (who, frame) -> who == 0 ? lost[frame] : who == 1 && frame == 200;
    Group auto = new Group(Recovery.AUTO).losing(5, losses).runUntil(290);

    assertThat(new Group(Recovery.RPS_NACK).losing(5, losses).runUntil(290).keyFrames())
        .hasSizeGreaterThan(20);
    assertThat(auto.keyFrames()).hasSizeLessThanOrEqualTo(2);
    assertThat(auto.isIntact(1, 203)).isTrue();
  }

  @Test
  void autoDoesNotLeaveAReceiverThatLostTheKeyFrameWithoutAPicture() {
    Group group =
        new Group(Recovery.AUTO)
            .losing(20, (who, frame) -> who == 0 && (frame < 3 || frame % 12 == 0));

    assertThat(group.runUntil(150).keyFrames()).hasSizeBetween(2, 3);
  }

  @Test
  void autoRecoversWithinASecondOfTheEndOfABadSpell() {
    Group group =
        new Group(Recovery.AUTO).losing(8, (who, frame) -> who == 0 && frame >= 30 && frame < 150);

    assertThat(group.runUntil(180).isIntact(0, 179)).isTrue();
  }

  @Test
  void autoSendsNoStormOfKeyFramesToACrowd() {
    Group.Losses losses =
        (who, frame) -> new SplittableRandom(1000L * frame + who).nextDouble() < 0.03;

    assertThat(new Group(Recovery.RPS_NACK).losing(200, losses).runUntil(290).keyFrames())
        .hasSizeGreaterThan(50);
    assertThat(new Group(Recovery.AUTO).losing(200, losses).runUntil(290).keyFrames())
        .hasSizeBetween(2, 11);
  }

  @ParameterizedTest
  @CsvSource({
    "H264, 20, 16000, 33",
    "H264, 20, 40000, 67",
    "H264, 4, 20000, 13",
    "HEVC, 20, 20000, 13",
    "HEVC, 20, 80000, 33"
  })
  void autoRepeatsALostKeyFrameSoonerInHevcOrASmallGroupAndLaterIfItIsLarge(
      VideoCodec codec, int receivers, int bytes, int next) {
    // Half of the receivers lose the first key frame, and the others lose the second.
    Group group =
        new Group(codec, Recovery.AUTO, 1, 1, 16)
            .losing(receivers, (who, frame) -> frame == who % 2 * 3);
    group.intraBytes = bytes;

    assertThat(group.runUntil(90).keyFrames()).containsExactly(0, 3, next);
  }

  @Test
  void autoSpendsAtMostHalfOfTheRateOnKeyFramesForACrowdInHevc() {
    Group group =
        new Group(VideoCodec.HEVC, Recovery.AUTO, 1, 1, 16)
            .losing(
                200, (who, frame) -> new SplittableRandom(1000L * frame + who).nextDouble() < 0.1)
            .runUntil(300);

    assertThat(group.keyFrames().size() * group.intraBytes * Byte.SIZE).isLessThan(5_200_000);
  }

  @Test
  void autoHasLayersOnlyWhileRecoveriesAreFrequent() {
    Group group =
        new Group(Recovery.AUTO, EncoderSettings.ANY_LAYERS, 1, 16)
            .losing(8, (who, frame) -> frame > 50 && frame < 200 && frame % 56 == 7 * who)
            .runUntil(800);

    assertThat(group.plans.subList(0, 50)).allMatch(plan -> plan.layer() == 0);
    assertThat(group.plans.subList(150, 200)).anyMatch(plan -> plan.layer() == 2);
    assertThat(group.plans.subList(750, 800)).allMatch(plan -> plan.layer() == 0);
  }

  @Test
  void tellsThePlannerThatDamageEndsSoonUnlessItTakesAKeyFrame() {
    Group steered = new Group(Recovery.AUTO).losing(20, (who, frame) -> false);

    int afterKeyFrame = steered.runUntil(2).steering.lastingFrames();
    assertThat(steered.runUntil(40).steering.lastingFrames())
        .isLessThan(8)
        .isLessThan(afterKeyFrame);
    assertThat(new Group(Recovery.NONE).runUntil(11).steering.lastingFrames()).isEqualTo(20);
  }

  @Test
  void aDecoderWithRoomForFourFramesStillHoldsOneFromLongAgo() {
    Group group =
        new Group(Recovery.RPS_NACK, 1, 1, 4).losing(1, (who, frame) -> frame >= 22 && frame < 28);

    assertThat(group.runUntil(40).keyFrames()).containsExactly(0);
    assertThat(group.isIntact(0, 31)).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"1,1,16", "1,1,4", "2,1,4", "3,1,4", "3,1,9", "1,2,4", "1,3,16"})
  void everyLossIsOverOnceItIsReported(int layers, int lanes, int decoderFrames) {
    for (int seed = 0; seed < 20; seed++) {
      long base = 1000L * seed;
      Group group =
          new Group(Recovery.RPS_NACK, layers, lanes, decoderFrames)
              .losing(1, (who, frame) -> new SplittableRandom(base + frame).nextDouble() < 0.1)
              .runUntil(150);

      for (int frame = Group.DELAY; frame < 150; frame++) {
        boolean untold =
            IntStream.rangeClosed(frame - Group.DELAY + 1, frame)
                .anyMatch(n -> group.losses.loses(0, n));
        assertThat(untold || group.isIntact(0, frame))
            .as("seed %s, frame %s", seed, frame)
            .isTrue();
        assertThat(group.plans.get(frame).framesBackInLane()).isLessThanOrEqualTo(16);
      }
    }
  }
}
