package io.mendcast.concealment;

import static io.mendcast.concealment.TestStream.VIDEO;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.frames.StartCodes;
import io.mendcast.codec.hevc.HevcPictureHeader;
import io.mendcast.codec.hevc.HevcUnits;
import io.mendcast.concealment.pes.Mending;
import java.util.List;
import java.util.Objects;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** A stream with a slice for each of its five rows, and plain parameter sets. */
class HevcRowsTest {
  private static final TestStream STREAM = TestStream.named("hevc-rows").withStatedLengths();
  private static final List<Integer> ROWS = List.of(0, 1, 2, 3, 4);

  @Test
  void aFrameThatLosesAnyPacketButItsFirstIsCompleted() {
    int packets = STREAM.units(VIDEO).get(4).bytes().length / 184;
    Mending mending = new Mending(Mending.MotionSources.ALL);
    for (int packet = 1; packet < packets; packet++) {
      TestStream concealed = STREAM.concealed(STREAM.inFrame(4, packet), mending);

      concealed.assertValid();
      assertThat(rows(concealed)).hasSize(10).containsOnly(ROWS);
    }
    assertThat(packets).isGreaterThan(2);
    assertThat(mending.totals()).isEqualTo(new Mending.Totals(packets - 1, 0, 0));
  }

  @Test
  void everyFrameHasEachRowOnceWhateverIsLost() {
    LongStream.range(0, 100)
        .forEach(
            seed ->
                assertThat(rows(STREAM.concealed(STREAM.randomLosses(seed))))
                    .as("seed %d", seed)
                    .containsOnly(ROWS));
  }

  private static List<List<Integer>> rows(TestStream stream) {
    HevcUnits reader = new HevcUnits();
    return stream.units(VIDEO).stream()
        .map(
            frame ->
                StartCodes.split(frame.payload()).stream()
                    .map(reader::read)
                    .filter(Objects::nonNull)
                    .map(HevcPictureHeader::row)
                    .toList())
        .toList();
  }
}
