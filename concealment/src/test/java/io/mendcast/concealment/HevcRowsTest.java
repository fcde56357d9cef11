package io.mendcast.concealment;

import static io.mendcast.concealment.TestStream.VIDEO;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.entropy.Rbsp;
import io.mendcast.codec.frames.BitBuffer;
import io.mendcast.codec.frames.StartCodes;
import io.mendcast.codec.hevc.HevcPictureHeader;
import io.mendcast.codec.hevc.HevcUnits;
import io.mendcast.concealment.hevc.HevcConcealer;
import io.mendcast.concealment.pes.FrameTimes;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.concealment.pes.Pes;
import java.util.List;
import java.util.Objects;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** A stream with a slice for each of its five rows, and plain parameter sets. */
class HevcRowsTest {
  private static final TestStream STREAM = TestStream.named("hevc-rows").withStatedLengths();
  private static final List<Integer> ROWS = List.of(0, 1, 2, 3, 4);

  /** Where an SPS with one sub-layer and 4:2:0 colour has its width. */
  private static final int WIDTH_BIT = 124;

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

  @Test
  void aFrameIsLeftAloneIfAPictureSizeOfNoWidthComesBetweenItsSlices() {
    byte[] key = STREAM.units(VIDEO).get(0).payload();
    Rbsp sps =
        new Rbsp(
            StartCodes.split(key).stream().filter(u -> u[0] >> 1 == 33).findAny().orElseThrow());
    BitBuffer narrow = new BitBuffer();
    sps.copyTo(narrow, 0, WIDTH_BIT);
    sps.seek(WIDTH_BIT);
    assertThat(sps.ue(8192)).isPositive();
    sps.copyTo(narrow.ue(0), sps.position(), sps.stopBit() + 1);
    // The first slice has no address, whose length would depend on the size.
    List<byte[]> frame = StartCodes.split(STREAM.units(VIDEO).get(4).payload());
    byte[] slice = frame.get(frame.size() - ROWS.size());
    byte[] arrived = StartCodes.joinNalUnits(List.of(slice, narrow.toNalUnit(), slice));
    byte[] header = {0, 0, 1, (byte) 0xE0, 0, 0, (byte) 0x80, 0, 0};
    Pes whole = new Pes(header, false, List.of(new Pes.Piece(arrived, false)));
    HevcConcealer concealer = new HevcConcealer();
    concealer.pass(whole.with(key));

    assertThat(concealer.conceal(whole.cut(), List.of(), new FrameTimes())).isNull();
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
