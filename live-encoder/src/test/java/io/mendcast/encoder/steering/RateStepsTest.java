package io.mendcast.encoder.steering;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;

class RateStepsTest {
  private final RateSteps steps = new RateSteps(1e6);
  private int frame;

  @Test
  void smallSwingsAndShortPeaksChangeNothing() {
    assertThat(changesIn(60, seconds -> 1e6 * (1 + 0.1 * Math.sin(3 * seconds)))).isZero();
    assertThat(changesIn(60, seconds -> seconds % 3 < 1.5 ? 2e6 : 1e6)).isZero();
  }

  @Test
  void aSharpDropIsFollowedAtOnceAndASmallOneWhenItLasts() {
    changesIn(5, seconds -> 1e6);

    assertThat(changesIn(0.04, seconds -> 4e5)).isOne();
    assertThat(steps.rate()).isBetween(3.6e5, 4e5);
    assertThat(changesIn(1.5, seconds -> 3.6e5)).isZero();
    assertThat(changesIn(1, seconds -> 3.6e5)).isOne();
    assertThat(steps.rate()).isLessThan(3.6e5);
  }

  @Test
  void aSteepFallTakesOneChangeASecondAtMost() {
    assertThat(changesIn(3, seconds -> 1e6 * Math.pow(0.3, seconds))).isBetween(2, 3);
  }

  @Test
  void aRateThatReturnsIsFollowedInAFewSteps() {
    changesIn(5, seconds -> 3e5);

    assertThat(changesIn(30, seconds -> Math.min(1e6, 3e5 + 1e5 * (seconds - 5)))).isBetween(2, 4);
    assertThat(steps.rate()).isGreaterThan(9e5);
  }

  private int changesIn(double seconds, DoubleUnaryOperator allowedAt) {
    int changes = 0;
    for (long left = Math.round(seconds * 25); left > 0; left--) {
      frame++;
      changes +=
          steps.handleAllowed(allowedAt.applyAsDouble(frame / 25.0), frame * 40_000_000L) ? 1 : 0;
    }
    return changes;
  }
}
