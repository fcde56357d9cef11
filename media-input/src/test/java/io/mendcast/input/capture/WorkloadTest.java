package io.mendcast.input.capture;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WorkloadTest {
  private static final long MILLI = 1_000_000;

  private final Workload workload = new Workload(0);
  private long nowNanos;
  private long frame;
  private long worstDelayNanos;
  private int overloads;
  private boolean moving = true;

  /** Each step up takes two thirds of the time, if the presets are followed. */
  private boolean followsPresets;

  private int preset;
  private int changes;

  @Test
  void aHostThatKeepsUpSkipsNothing() {
    run(250, 38);

    assertThat(workload.skipped()).isZero();
    assertThat(overloads).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {50, 100, 600})
  void aSlowHostSkipsPicturesAndTheDelayDoesNotGrow(int encodingMillis) {
    run(2500, encodingMillis);

    assertThat(worstDelayNanos).isLessThanOrEqualTo(150 * MILLI);
    assertThat(2500 - workload.skipped()).isGreaterThan(2500 * 35 / encodingMillis);
    assertThat(overloads).isPositive();
  }

  @Test
  void aFewSkippedPicturesAreNoReasonForAFasterPreset() {
    run(2500, 41);

    assertThat(workload.skipped()).isPositive();
    assertThat(overloads).isZero();
  }

  @Test
  void aHostThatFreezesOnceKeepsItsPreset() {
    run(50, 25);
    run(1, 2000);
    run(200, 15);

    assertThat(workload.skipped()).isPositive();
    assertThat(overloads).isZero();
  }

  @Test
  void thePresetReturnsAfterEachBusySpell() {
    followsPresets = true;
    for (int spell = 0; spell < 3; spell++) {
      run(250, 100);
      assertThat(preset).isEqualTo(2);

      run(500, 16);
      assertThat(preset).isZero();
    }
  }

  @Test
  void spareTimeGoesToSlowerPresetsWhichAreLeftWithinSecondsOfLoad() {
    followsPresets = true;
    run(500, 4);
    assertThat(preset).isEqualTo(-2);

    run(75, 20);
    assertThat(preset).isZero();
  }

  @Test
  void aStillPictureIsNoReasonForASlowerPresetThanTheFirst() {
    followsPresets = true;
    run(250, 100);
    moving = false;
    run(1500, 2);

    assertThat(preset).isZero();
  }

  @Test
  void aPresetThatKeepsFailingIsTriedEverMoreRarely() {
    followsPresets = true;
    for (int second = 0; second < 600; second++) {
      run(25, preset > 0 ? 15 : 80);
    }

    assertThat(changes).isBetween(6, 18);
  }

  /** Plays pictures that are due every 40 ms. */
  private void run(int pictures, int encodingMillis) {
    for (int i = 0; i < pictures; i++) {
      long dueNanos = frame++ * 40 * MILLI;
      nowNanos = Math.max(nowNanos, dueNanos);
      if (workload.hasTimeFor(dueNanos, nowNanos)) {
        worstDelayNanos = Math.max(worstDelayNanos, nowNanos - dueNanos);
        long nanos = (long) (encodingMillis * MILLI / Math.pow(1.5, preset));
        workload.handleEncoded(nowNanos, nowNanos + nanos, moving);
        nowNanos += nanos;
      } else {
        workload.handleSkipped();
      }
      int step = workload.pollStep(nowNanos);
      overloads += step > 0 ? 1 : 0;
      if (followsPresets && step != 0 && Math.abs(preset + step) <= 2) {
        workload.handleStep(step);
        preset += step;
        changes++;
      }
    }
  }
}
