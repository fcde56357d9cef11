package io.mendcast.input.capture;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.input.capture.Timeline.Slot;
import io.mendcast.input.capture.source.DataTracks.Batch;
import io.mendcast.input.capture.source.PictureSource.Pace;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** Times are in milliseconds, and frames are 40 apart. */
class TimelineTest {
  private static final ByteBuffer PICTURE = ByteBuffer.allocate(0);

  private Timeline timeline = new Timeline(Pace.RECORDING, 25);

  @Test
  void aRecordingIsDueByItsOwnClockHoweverEarlyItComes() {
    picture(7000, 100, true);

    assertThat(picture(7040, 101, false)).isEqualTo(slot(1, 140));
    assertThat(picture(7080, 102, false)).isEqualTo(slot(2, 180));
  }

  @Test
  void unevenTimestampsGetOneSlotEach() {
    List<Long> frames = new ArrayList<>();
    for (long millis : List.of(0, 62, 78, 142, 158, 200)) {
      frames.add(requireNonNull(picture(millis, 0, false)).frame());
    }

    assertThat(frames).containsExactly(0L, 1L, 2L, 3L, 4L, 5L);
    assertThat(picture(205, 0, false)).as("one more than the rate has room for").isNull();
  }

  @Test
  void aStillSpellKeepsItsLengthAndIsFilledEvery100Milliseconds() {
    picture(0, 0, false);
    Slot next = requireNonNull(timeline.place(moment(60_000, PICTURE, false, 0, false), 0));

    assertThat(next).isEqualTo(slot(1500, 60_000));
    assertThat(timeline.fillerBefore(next)).isEqualTo(slot(2, 80));
  }

  @Test
  void aClockThatJumpsOrStartsAgainCostsNoTime() {
    timeline = new Timeline(Pace.RECORDED_STREAM, 25);
    picture(5000, 0, false);

    assertThat(picture(90_000, 0, false)).isEqualTo(slot(1, 40));
    assertThat(picture(100, 0, false)).isEqualTo(slot(2, 80));
    assertThat(timeline.shift()).isEqualTo(slot(2, 0).pts() - 100 * 90);
    assertThat(timeline.place(moment(500, PICTURE, true, 0, false), 0)).isEqualTo(slot(3, 120));
  }

  @Test
  void aLiveSourceIsNotWaitedForWhenItsClockJumpsAhead() {
    timeline = new Timeline(Pace.LIVE, 25);
    picture(0, 0, true);

    assertThat(picture(3000, 40, true)).isEqualTo(slot(1, 40));
  }

  @Test
  void theBacklogOfALiveSourceIsWorkedOff() {
    timeline = new Timeline(Pace.LIVE, 25);
    picture(0, 500, true);
    Slot last = null;
    for (int millis = 40; millis <= 12_000; millis += 40) {
      last = picture(millis, Math.max(500, millis), millis > 500);
    }

    assertThat(last).isEqualTo(slot(300, 12_000));
  }

  @Test
  void aLiveSourceThatWasHeldUpByTheEncoderDoesNotMoveTheSchedule() {
    timeline = new Timeline(Pace.LIVE, 25);
    picture(0, 0, true);

    assertThat(requireNonNull(picture(40, 300, false)).dueNanos()).isLessThan(41_000_000);
    assertThat(picture(80, 340, true)).isEqualTo(slot(2, 340));
  }

  @Test
  void oneLatePictureOfADeviceDelaysOnlyTheNextFew() {
    timeline = new Timeline(Pace.DEVICE, 25);
    picture(0, 0, true);
    picture(40, 100, true);
    picture(80, 101, false);
    picture(120, 120, true);

    assertThat(picture(160, 160, true)).isEqualTo(slot(4, 160));
  }

  @Test
  void theFramesBetweenASlowDevicesPicturesAreNotWaitedFor() {
    timeline = new Timeline(Pace.DEVICE, 10, 2);
    picture(0, 0, true);
    assertThat(timeline.giveUpNanos()).isEqualTo(100_000_000);

    timeline.pass(timeline.filler());
    assertThat(timeline.giveUpNanos()).as("for the next picture").isEqualTo(600_000_000);
  }

  @Test
  void theStreamGoesOnWithoutASourceAndTakesItUpAgain() {
    timeline = new Timeline(Pace.LIVE, 25);
    picture(0, 0, true);
    while (timeline.giveUpNanos() < 2_000_000_000L) {
      timeline.pass(timeline.filler());
    }

    assertThat(timeline.last().frame()).isBetween(35L, 45L);
    assertThat(picture(40, 2000, true)).isEqualTo(slot(50, 2000));
  }

  @Test
  void soundAloneLeavesThePictureItsSlot() {
    timeline = new Timeline(Pace.RECORDING, 10);
    picture(0, 0, false);

    assertThat(timeline.place(moment(107, null, false, 0, false), 0)).isNull();
    assertThat(requireNonNull(picture(110, 0, false)).frame()).isEqualTo(1);
  }

  private @Nullable Slot picture(long millis, long cameMillis, boolean awaited) {
    Slot slot =
        timeline.place(moment(millis, PICTURE, false, cameMillis, awaited), cameMillis * 1_000_000);
    if (slot != null) {
      timeline.pass(slot);
    }
    return slot;
  }

  private static Moment moment(
      long millis, @Nullable ByteBuffer picture, boolean first, long cameMillis, boolean awaited) {
    return new Moment(
        90 * millis, picture, List.of(), Batch.NONE, first, cameMillis * 1_000_000, awaited);
  }

  private static Slot slot(long frame, long dueMillis) {
    return new Slot(frame, Timeline.FIRST_PTS + 3600 * frame, dueMillis * 1_000_000);
  }
}
