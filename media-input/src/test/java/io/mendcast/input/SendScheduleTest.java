package io.mendcast.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.LongUnaryOperator;
import org.junit.jupiter.api.Test;

class SendScheduleTest {
  private static final long SECOND = 1_000_000_000;
  private static final long STEP = SECOND / 50;

  @Test
  void aRecordingKeepsItsOwnTimeExactly() {
    assertThat(sentAt(3600 * SECOND, false, time -> 0)).isEqualTo(3600 * SECOND);
  }

  @Test
  void aLiveSourceWithAFastClockBuildsUpNoDelay() {
    LongUnaryOperator arrival = time -> time - time / 1000;
    assertThat(sentAt(3600 * SECOND, true, arrival)).isEqualTo(arrival.applyAsLong(3600 * SECOND));
  }

  @Test
  void theBacklogOfALiveStallIsWorkedOffWithoutABurst() {
    LongUnaryOperator arrival = time -> time > 10 * SECOND ? Math.max(time, 12 * SECOND) : time;
    assertThat(sentAt(12 * SECOND, true, arrival)).isGreaterThan(13 * SECOND);
    assertThat(sentAt(60 * SECOND, true, arrival)).isEqualTo(60 * SECOND);
  }

  @Test
  void aRecordingThatPausesForAMinuteResumesAtItsOwnSpeed() {
    LongUnaryOperator arrival = time -> time > SECOND ? 61 * SECOND : 0;
    assertThat(sentAt(11 * SECOND, false, arrival)).isBetween(70 * SECOND, 71 * SECOND);
  }

  /** Plays a stream up to a time of its own, and returns when that piece went out. */
  private static long sentAt(long streamNanos, boolean live, LongUnaryOperator arrival) {
    SendSchedule schedule = new SendSchedule();
    long now = 0;
    for (long time = 0; time <= streamNanos; time += STEP) {
      now = Math.max(now, arrival.applyAsLong(time));
      now = Math.max(now, schedule.dueNanos(time, live, now));
    }
    return now;
  }
}
