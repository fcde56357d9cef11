package io.mendcast.encoder.steering;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.Recovery;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SmallGroupTest {
  @ParameterizedTest
  @CsvSource({"2,0.25", "8,0.1"})
  void nobodysDamageLastsASecond(int receivers, double frameLoss) {
    for (long seed = 0; seed < 10; seed++) {
      long base = 1_000_000 * seed;
      Group group =
          new Group(Recovery.AUTO)
              .losing(
                  receivers,
                  (who, frame) ->
                      new SplittableRandom(base + 10L * frame + who).nextDouble() < frameLoss);
      group.delay = 2;
      group.intraBytes = 12_000;
      group.runUntil(290);

      for (int who = 0; who < receivers; who++) {
        int damaged = 0;
        for (int frame = 0; frame < 290; frame++) {
          damaged = group.isIntact(who, frame) ? 0 : damaged + 1;
          assertThat(damaged).as("seed %s, frame %s", seed, frame).isLessThan(30);
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"8,true", "9,false"})
  void reportsAreQuickForFiveSecondsAfterDamage(int receivers, boolean quick) {
    Group group = new Group(Recovery.AUTO).losing(receivers, (who, frame) -> frame == 20);

    assertThat(group.runUntil(23).steering.wantsQuickReports()).isFalse();
    assertThat(group.runUntil(170).steering.wantsQuickReports()).isEqualTo(quick);
    assertThat(group.runUntil(175).steering.wantsQuickReports()).isFalse();
  }

  @Test
  void promptRecoveriesNeedNoLayers() {
    Group group =
        new Group(Recovery.AUTO, EncoderSettings.ANY_LAYERS, 1, 16)
            .losing(2, (who, frame) -> frame % 3 == 2 && frame % 2 == who);
    group.delay = 1;

    assertThat(group.runUntil(200).plans).allMatch(plan -> plan.layer() == 0);
  }

  @Test
  void aKeyFrameForDamageIsHeldToTheBytesBetweenTwoLossesUnlessTheLossIsTheFirst() {
    Group first = new Group(Recovery.AUTO).losing(2, (who, frame) -> frame == 0);
    Group lossy =
        new Group(Recovery.AUTO)
            .losing(2, (who, frame) -> frame % 10 == 5 * who + 1 || frame == 300);

    assertThat(first.runUntil(4).step.plan().key()).isTrue();
    assertThat(first.step.arrivingBits()).isInfinite();
    assertThat(lossy.runUntil(301).step.plan().key()).isTrue();
    assertThat(lossy.step.arrivingBits()).isInfinite();
    // One frame in five is lost somewhere, and each has 4,000 bytes.
    assertThat(lossy.runUntil(304).step.arrivingBits() / Byte.SIZE).isBetween(15_000.0, 21_000.0);
  }
}
