package io.mendcast.codec.h264;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.Samples;
import io.mendcast.codec.frames.StartCodes;
import io.mendcast.codec.h264.data.SliceWriter;
import io.mendcast.testkit.Slow;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The stream has one slice a frame, and uses every marking operation and long-term references. */
@Slow
class H264RenumberingTest {
  private static final int STAND_IN_EVERY = 10;

  private final List<byte[]> units =
      StartCodes.split(Samples.media("annexb/h264_MR2_TANDBERG_E.264"));
  private final H264Renumbering numbers = new H264Renumbering();

  @Test
  void withNoStandInNothingChanges() {
    for (byte[] unit : units) {
      assertThat(numbers.changes(() -> List.of(unit))).isFalse();
      assertThat(numbers.apply(List.of(unit), false)).singleElement().isSameAs(unit);
    }
  }

  @Test
  void afterStandInsThatFreedTheWrongFramesHeadersNameOnlyFramesThatAreThere() {
    H264Units reader = new H264Units();
    H264References unfitted = new H264References();
    H264References fitted = new H264References();
    int frames = 0;
    int faultsBefore = 0;
    for (byte[] sent : units) {
      H264CodedSlice slice = reader.read(sent);
      if (slice == null) {
        numbers.apply(List.of(sent), false);
        continue;
      }
      H264PictureHeader header = slice.picture();
      faultsBefore = ++frames == STAND_IN_EVERY ? fitted.faults() : faultsBefore;
      if (frames % STAND_IN_EVERY == 0 && header.isReference() && !header.isRestart()) {
        slice =
            new H264NewSlices(fitted.next(header, 0, true, List.of()), slice.qp())
                .intra(
                    0, slice.width() * slice.height(), fitted, List.of(), SliceWriter.Samples.NONE);
        numbers.expectStandIn();
      }
      List<byte[]> frame = List.of(slice.unit());
      boolean announced = numbers.changes(() -> frame);
      List<byte[]> output = numbers.apply(frame, false);

      assertThat(announced).as("frame %d", frames).isEqualTo(!output.equals(frame));
      unfitted.advance(List.of(slice));
      fitted.advance(List.of(reader.read(output.get(0))));
    }

    assertThat(unfitted.faults()).isGreaterThan(faultsBefore);
    assertThat(fitted.faults()).isEqualTo(faultsBefore);
  }
}
