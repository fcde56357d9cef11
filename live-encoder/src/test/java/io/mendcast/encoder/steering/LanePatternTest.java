package io.mendcast.encoder.steering;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LanePatternTest {
  private static final int[] TURNS = LanePattern.inRuns(30, 2, 1);

  @Test
  void withoutLossTheRewardIsTheFramesLessTheBitsOfFarReferences() {
    LanePattern clean = new LanePattern(2, 16, 3, 0, 1);

    assertThat(clean.reward(new int[] {0, 0, 1, 1})).isCloseTo(4, within(1e-9));
    assertThat(clean.reward(TURNS)).isBetween(25.0, 28.0);
  }

  @Test
  void aFailedFrameEarnsAPartOfTheLastGoodOne() {
    // The second frame is good with a chance of 0.81. It is lost after a good one with 0.09.
    assertThat(new LanePattern(1, 16, 1, 0.1, 1).reward(new int[2]))
        .isCloseTo(0.9 + 0.81 + 0.09 * 0.7, within(1e-9));
  }

  @Test
  void aLowLossGetsLongerRunsThanTakingTurns() {
    LanePattern low = new LanePattern(2, 16, 3, 0.001, 1);
    int[] best = low.best(30);

    assertThat(low.reward(best)).isGreaterThan(low.reward(TURNS));
    assertThat(changes(best)).isLessThan(8);
    assertThat(changes(new LanePattern(2, 16, 3, 0.02, 1).best(30))).isGreaterThan(changes(best));
  }

  @Test
  void noReferenceLiesBeyondADecodersMemory() {
    int[] best = new LanePattern(2, 4, 3, 0.001, 4).best(30);

    assertThat(best[0]).isZero();
    assertThat(new LanePattern(2, 4, 3, 0.001, 4).reward(best)).isPositive();
    assertThat(new LanePattern(2, 4, 3, 0.001, 4).reward(LanePattern.inRuns(30, 2, 4)))
        .isNegative();
  }

  private static long changes(int[] pattern) {
    return IntStream.range(1, pattern.length).filter(at -> pattern[at] != pattern[at - 1]).count();
  }
}
