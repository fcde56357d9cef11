package io.mendcast.codec.hevc;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.Samples;
import io.mendcast.codec.frames.StartCodes;
import java.util.List;
import java.util.Objects;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class HevcStandInTest {
  @Test
  void itsHeaderReadsBackWithItsOrderAndItsReferences() {
    HevcUnits reader = new HevcUnits();
    byte[] stream = Samples.elementary(Samples.synthetic("hevc.ts"), 0x100, 0, Long.MAX_VALUE);
    HevcPictureHeader like = headers(StartCodes.split(stream), reader).get(1);

    HevcStandIn standIn =
        new HevcStandIn(
            like,
            HevcStandIn.Kind.TRAILING,
            true,
            0,
            7,
            new TreeSet<>(List.of(-4, -1, 2)),
            List.of(-1, 2));

    HevcPictureHeader read = headers(standIn.units(), reader).get(0);
    assertThat(read.orderLsb()).isEqualTo(7);
    assertThat(read.isReference()).isTrue();
    assertThat(read.kept()).containsExactlyInAnyOrder(-4, -1, 2);
    assertThat(read.used()).containsExactlyInAnyOrder(-1, 2);
  }

  private static List<HevcPictureHeader> headers(List<byte[]> units, HevcUnits reader) {
    return units.stream().map(reader::read).filter(Objects::nonNull).toList();
  }
}
