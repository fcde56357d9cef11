package io.mendcast.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PictureClockTest {
  private final PictureClock clock = new PictureClock();
  private final SplittableRandom random = new SplittableRandom(1);
  private double dueSeconds;
  private double nowSeconds;
  private double time = -1;

  @Test
  void aRecordingGetsItsStatedRateOrElseThirty() {
    assertThat(play(100, 0, 0.04)).isCloseTo(1 + 99 * 0.04, within(1e-9));

    PictureClock unstated = new PictureClock();
    unstated.next(1, 0, 0);
    assertThat(unstated.next(1, 0, 0)).isEqualTo(1.0 / 30);
  }

  @ParameterizedTest
  @ValueSource(doubles = {5, 15, 25, 30, 60, 120})
  void aCameraThatStatesNoRateIsFollowedAfterItsBacklog(double rate) {
    play(20, 0, 0);
    play(100, 1 / rate, 0);

    assertThat(play(1000, 1 / rate, 0)).isCloseTo(1000 / rate, within(0.02));
    assertThat(clock.frameSeconds() * rate).isCloseTo(1, within(0.03));
  }

  @Test
  void aCameraThatGivesFewerPicturesThanItStatesKeepsRealTime() {
    assertThat(play(300, 1.0 / 15, 1.0 / 30)).isCloseTo(1 + 20, within(0.2));
  }

  @Test
  void aPauseIsAGapAndLeavesTheRateAlone() {
    play(200, 0.04, 0);

    assertThat(play(1, 3, 0)).isCloseTo(3, within(0.05));
    assertThat(clock.frameSeconds()).isCloseTo(0.04, within(0.002));
  }

  /** Returns how far the stream's time has gone on. Live pictures come up to 5 ms late. */
  private double play(int pictures, double apartSeconds, double statedSeconds) {
    double before = time;
    for (int i = 0; i < pictures; i++) {
      dueSeconds += apartSeconds;
      double cameSeconds = apartSeconds == 0 ? nowSeconds : dueSeconds + random.nextDouble(0.005);
      clock.handleWait(cameSeconds - nowSeconds);
      nowSeconds = cameSeconds;
      double next = clock.next(1, statedSeconds, nowSeconds);
      assertThat(next).isGreaterThan(time);
      time = next;
    }
    return time - before;
  }
}
