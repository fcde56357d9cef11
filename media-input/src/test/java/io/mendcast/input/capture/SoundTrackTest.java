package io.mendcast.input.capture;

import static io.mendcast.input.capture.SoundTrack.FRAME_TICKS;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.input.capture.source.DataTracks.Batch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Times are in frames of sound. In what is heard, x is a frame of the source, and . is silence. */
class SoundTrackTest {
  private static final long SHIFT = 90_000;

  private final List<byte[]> frames = new ArrayList<>();
  private final StringBuilder heard = new StringBuilder();
  private final SoundTrack track =
      new SoundTrack(
          120,
          (frame, pts) -> {
            assertThat(pts).isEqualTo(SHIFT + frames.size() * FRAME_TICKS);
            frames.add(frame);
            heard.append(frame[7] == 'x' ? 'x' : '.');
          });

  @Test
  void eachFrameGetsAnAdtsHeaderWithItsLength() {
    play(0, 0);

    assertThat(HexFormat.of().formatHex(frames.get(0), 0, 7)).isEqualTo("fff14c80267ffc");
    assertThat(frames.get(0)).hasSize(307);
  }

  @Test
  void silenceFillsAGapAndAnOverlapIsLeftOut() {
    play(8, 0, 1, 4, 5, 5, 4, 6, 7);

    assertThat(heard).hasToString("xx..xxxx");
  }

  @Test
  void jitterNeitherAddsNorDrops() {
    play(5, 0, 1.6, 1.7, 3.4, 3.9);

    assertThat(heard).hasToString("xxxxx");
  }

  @Test
  void aMuteTrackIsSilenceUntilItBegins() {
    play(0);
    play(5);
    assertThat(heard).hasToString("....");
    play(7, 6, 7);

    assertThat(heard).hasToString("......xx");
  }

  @Test
  void soundFromTheOtherSideOfAJumpIsLeftOut() {
    play(1, 0, 5000, 1);
    track.finish();

    assertThat(heard).hasToString("xx");
  }

  @Test
  void aDevicesSoundMayComeLateAndSilenceFollowsOnceItStops() {
    byte[] bytes = {'x'};
    for (long now = 0; now < 60; now++) {
      long made = (now - 5) * FRAME_TICKS;
      List<Moment.Sound> came =
          now >= 5 && now < 15 ? List.of(new Moment.Sound(made, bytes)) : List.of();
      track.addFromDevice(came, SHIFT, SHIFT + now * FRAME_TICKS);
      track.playTo(SHIFT + now * FRAME_TICKS);
    }

    assertThat(heard).hasToString("...xxxxxxx" + ".".repeat(48));
  }

  @Test
  void aDeviceThatIsSecondsLateIsNoticed() {
    for (long now = 0; now < 300; now++) {
      Moment.Sound old = new Moment.Sound((now - 100) * FRAME_TICKS, new byte[] {'x'});
      track.addFromDevice(List.of(old), SHIFT, SHIFT + now * FRAME_TICKS);
      track.playTo(SHIFT + now * FRAME_TICKS);
    }

    assertThat(heard).doesNotContain("x");
    assertThat(track.losesDeviceSound()).isTrue();
  }

  private void play(long until, double... times) {
    byte[] bytes = new byte[300];
    bytes[0] = 'x';
    List<Moment.Sound> sound =
        Arrays.stream(times)
            .mapToObj(time -> new Moment.Sound(Math.round(time * FRAME_TICKS), bytes))
            .toList();
    track.add(new Moment(until * FRAME_TICKS, null, sound, Batch.NONE, false, 0, false), SHIFT);
    track.playTo(SHIFT + until * FRAME_TICKS);
  }
}
