package io.mendcast.sender.keyframes;

import static io.mendcast.sender.Samples.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class LastingDamageTest {
  private final LastingDamage damage = new LastingDamage();

  @Test
  void damageCountsOnceAndOnlyIfNoKeyFrameHasComeSince() {
    assertThat(damage.callsForKeyFrame(-1, 0)).isFalse();
    damage.handleKeyFrame(100);
    assertThat(damage.callsForKeyFrame(99, 0)).isFalse();
    assertThat(damage.callsForKeyFrame(100, 0)).isTrue();
    assertThat(damage.callsForKeyFrame(100, 20 * SECOND)).isFalse();
  }

  @Test
  void damageThatKeepsComingBackGetsEverFewerKeyFramesUntilThereIsALull() {
    assertThat(
            LongStream.concat(LongStream.range(0, 30), LongStream.range(50, 52))
                .filter(second -> damage.callsForKeyFrame(second, second * SECOND)))
        .containsExactly(0L, 1L, 3L, 7L, 15L, 23L, 50L, 51L);
  }
}
