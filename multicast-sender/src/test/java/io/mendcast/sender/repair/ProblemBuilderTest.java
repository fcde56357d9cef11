package io.mendcast.sender.repair;

import static io.mendcast.sender.repair.ProblemBuilder.servedAlike;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ProblemBuilderTest {
  @Test
  void aSampledReceiverCountsInFullOnlyWhereTheLossModelPadsTheSample() {
    assertThat(servedAlike(20, 0)).isEqualTo(20);
    assertThat(servedAlike(20, 1)).isStrictlyBetween(1.0, servedAlike(20, 0.5));
  }

  @Test
  void aReceiverThatSpeaksForItselfAlwaysCountsOnce() {
    assertThat(servedAlike(1, 1)).isOne();
  }
}
