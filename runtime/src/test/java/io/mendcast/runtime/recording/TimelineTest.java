package io.mendcast.runtime.recording;

import static io.mendcast.runtime.recording.Timeline.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.Program;
import org.junit.jupiter.api.Test;

class TimelineTest {
  private static final long FRAME = 3000;
  private static final long WRAP = 1L << 33;

  private final Timeline timeline = new Timeline();
  private long nowNanos;

  @Test
  void timeThatReallyPassedIsKept() {
    video(700 * SECOND);
    nowNanos += 600_000_000_000L;

    assertThat(video(1300 * SECOND)).isEqualTo(600 * SECOND);
  }

  @Test
  void aJumpEitherWayGoesOnAtTheEnd() {
    video(700 * SECOND);
    video(700 * SECOND + FRAME);

    assertThat(video(1300 * SECOND)).isEqualTo(2 * FRAME);
    assertThat(video(0)).isEqualTo(3 * FRAME);
  }

  @Test
  void aNewStreamGoesOnAtTheEndEvenIfItsTimesWouldFit() {
    video(0);
    video(FRAME);
    timeline.restart();

    assertThat(video(3 * SECOND)).isEqualTo(2 * FRAME);
  }

  @Test
  void timesRunOnWhereTheStampsWrap() {
    video(WRAP - SECOND);

    assertThat(video(SECOND)).isEqualTo(2 * SECOND);
  }

  @Test
  void soundThatJumpsLaterThanThePictureStaysInStepWithIt() {
    for (long time = 0; time < 2 * SECOND; time += FRAME) {
      video(time);
      sound(time - 5 * FRAME);
    }

    assertThat(video(0)).isEqualTo(2 * SECOND);
    assertThat(sound(2 * SECOND - FRAME)).isEqualTo(2 * SECOND - FRAME);
    assertThat(sound(FRAME)).isEqualTo(2 * SECOND + FRAME);
  }

  @Test
  void theTimesOfVideoAlwaysRise() {
    video(0);
    video(2 * FRAME);

    assertThat(video(FRAME)).isEqualTo(2 * FRAME + 1);
  }

  private long video(long stamp) {
    return place(new Program.Stream(1, "h264", Content.VIDEO), stamp);
  }

  private long sound(long stamp) {
    return place(new Program.Stream(2, "aac", Content.AUDIO), stamp);
  }

  private long place(Program.Stream stream, long stamp) {
    long wrapped = Math.floorMod(stamp, WRAP);
    byte[] none = {};
    return timeline.place(
        new TrackReader.Unit(stream, wrapped, wrapped, none, none, nowNanos, false));
  }
}
