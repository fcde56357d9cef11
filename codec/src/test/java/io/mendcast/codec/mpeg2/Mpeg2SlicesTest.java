package io.mendcast.codec.mpeg2;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.Samples;
import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.frames.StartCodes;
import io.mendcast.codec.mpeg2.Mpeg2Macroblock.Intra;
import io.mendcast.codec.mpeg2.Mpeg2Macroblock.Predicted;
import io.mendcast.codec.mpeg2.Mpeg2Macroblock.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;

class Mpeg2SlicesTest {
  private final List<byte[]> units =
      StartCodes.split(Samples.elementary(Samples.synthetic("mpeg2.ts"), 0x100, 0, Long.MAX_VALUE));

  @Test
  void aSliceFillsItsRowAndOneThatIsCutKeepsItsFirstMacroblocks() {
    Mpeg2Units reader = new Mpeg2Units();
    Mpeg2PictureHeader picture = null;
    int shortened = 0;
    for (byte[] unit : units) {
      Mpeg2PictureHeader read = reader.read(unit);
      picture = read == null ? picture : read;
      if (!Mpeg2Units.isSlice(unit)) {
        continue;
      }
      Mpeg2SliceReader whole = new Mpeg2SliceReader(unit, picture);
      assertThat(whole.isComplete()).isTrue();
      assertThat(whole.macroblocks()).hasSize(picture.columns());

      Mpeg2SliceReader cut =
          new Mpeg2SliceReader(Arrays.copyOf(unit, unit.length * 2 / 3), picture);
      if (!cut.macroblocks().isEmpty()) {
        Mpeg2SliceReader ended = new Mpeg2SliceReader(cut.wholePart(picture.type()), picture);
        assertThat(ended.isComplete()).isTrue();
        assertThat(ended.macroblocks())
            .isEqualTo(whole.macroblocks().subList(0, cut.macroblocks().size()));
        shortened++;
      }
    }
    assertThat(shortened).isGreaterThan(30);
  }

  @Test
  void newMacroblocksReadBackWithTheirVectorsKeptInsideThePicture() {
    Mpeg2Units reader = new Mpeg2Units();
    Mpeg2PictureHeader picture =
        units.stream()
            .map(reader::read)
            .filter(Objects::nonNull)
            .findFirst()
            .orElseThrow()
            .as(FrameType.B, 1);
    Intra flat = new Intra(200, 30, 128);
    Predicted moving = new Predicted(new Vector(-7, 12), new Vector(20, -3));

    byte[] slice =
        Mpeg2SliceWriter.write(
            picture, 5, List.of(moving, flat, new Predicted(new Vector(9, -50), null)));

    Mpeg2SliceReader read = new Mpeg2SliceReader(slice, picture);
    assertThat(read.first()).isEqualTo(5);
    assertThat(read.macroblocks())
        .containsExactly(moving, flat, new Predicted(new Vector(0, -32), null));
  }
}
