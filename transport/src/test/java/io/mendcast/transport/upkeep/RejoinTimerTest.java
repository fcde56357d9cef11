package io.mendcast.transport.upkeep;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RejoinTimerTest {
  private final RejoinTimer timer = new RejoinTimer();

  @Test
  void aSocketThatHearsIsLeftAlone() {
    assertThat(IntStream.rangeClosed(1, 100).filter(heard -> timer.isDue(heard, 1))).isEmpty();
  }

  @Test
  void aSilentOneJoinsSoonAndThenLessOftenUntilItHearsAgain() {
    assertThat(IntStream.rangeClosed(1, 31).filter(second -> timer.isDue(0, 1)))
        .containsExactly(1, 3, 7, 15, 23, 31);
    assertThat(timer.isDue(1, 1)).isFalse();
    assertThat(timer.isDue(1, 1)).isTrue();
  }
}
