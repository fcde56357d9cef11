package io.mendcast.runtime.share;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class PageClockTest {
  private static final long MILLI = 1_000_000;

  @Test
  void itFollowsAClockThatDriftsAndJumpsThroughUnevenDelays() {
    PageClock clock = new PageClock();
    SplittableRandom random = new SplittableRandom(1);
    for (long millis = 0; millis < 600_000; millis += 20) {
      double page = 77_000 + (double) millis * (1 - 200e-6) - (millis < 300_000 ? 0 : 60_000);
      clock.handleMessage(page, (millis + random.nextInt(50)) * MILLI);
      if (millis % 300_000 > 11_000) {
        assertThat(clock.toLocalNanos(page)).isCloseTo(millis * MILLI, within(3 * MILLI));
      }
    }
  }
}
