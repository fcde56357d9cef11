package io.mendcast.sender.path;

import static io.mendcast.sender.Samples.MILLI;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LatencyChoiceTest {
  private final LatencyChoice choice = new LatencyChoice(300 * MILLI);
  private long nowNanos;
  private long tripNanos = MILLI;
  private double loss = 0.05;

  @Test
  void aCleanWireGetsHalfTheLatencyUntilItLosesPackets() {
    loss = 0;
    assertThat(millisAfter(60_000, 0, 0)).isEqualTo(50);
    loss = 0.01;
    assertThat(millisAfter(100, 0, 0)).isEqualTo(100);
  }

  @Test
  void onAFastWireItWaitsAndThenFallsSlowlyToItsFloor() {
    assertThat(millisAfter(1000, 0, 0)).isEqualTo(300);
    assertThat(millisAfter(2000, 0, 0)).isBetween(200L, 299L);
    assertThat(millisAfter(60_000, 0, 0)).isEqualTo(100);
  }

  @Test
  void aHoldRaisesItAtOnceAndAShortLullDoesNotLowerIt() {
    millisAfter(60_000, 0, 0);
    long held = millisAfter(100, 400, 0);

    assertThat(held).isGreaterThan(400);
    assertThat(millisAfter(1000, 0, 0)).isEqualTo(held);
    assertThat(millisAfter(1000, 410, 0)).as("a small rise is not worth a wait").isEqualTo(held);
  }

  @Test
  void aLongRoundTripRaisesItFullyOnlyIfItLasts() {
    millisAfter(60_000, 0, 0);
    tripNanos = 200 * MILLI;

    assertThat(millisAfter(3000, 0, 0)).isEqualTo(500);
    assertThat(millisAfter(2000, 0, 0)).isEqualTo(670);
  }

  @Test
  void itStaysBetweenWhatANarrowLinkNeedsAndItsCeiling() {
    assertThat(millisAfter(60_000, 0, 250)).isEqualTo(250);
    assertThat(millisAfter(100, 60_000, 0)).isEqualTo(3000);
  }

  private long millisAfter(int millis, long holdMillis, long leastMillis) {
    long latencyNanos = 0;
    for (int i = 0; i < millis / 100; i++) {
      nowNanos += 100 * MILLI;
      latencyNanos =
          choice.update(
              holdMillis * MILLI, tripNanos, tripNanos, loss, leastMillis * MILLI, nowNanos);
    }
    return latencyNanos / MILLI;
  }
}
