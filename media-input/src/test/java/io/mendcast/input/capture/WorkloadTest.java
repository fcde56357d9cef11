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

  /** Plays pictures that are due every 40 ms. */
  private void run(int pictures, int encodingMillis) {
    for (int i = 0; i < pictures; i++) {
      long dueNanos = frame++ * 40 * MILLI;
      nowNanos = Math.max(nowNanos, dueNanos);
      if (workload.hasTimeFor(dueNanos, nowNanos)) {
        worstDelayNanos = Math.max(worstDelayNanos, nowNanos - dueNanos);
        workload.handleEncoded(nowNanos, nowNanos + encodingMillis * MILLI);
        nowNanos += encodingMillis * MILLI;
      } else {
        workload.handleSkipped();
      }
      overloads += workload.pollOverload(nowNanos) ? 1 : 0;
    }
  }
}
