package io.mendcast.encoder.refresh;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.encoder.blocks.Area;
import io.mendcast.encoder.blocks.Grid;
import io.mendcast.encoder.settings.PictureFormat;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;

class RegionBitsTest {
  private static final PictureFormat FORMAT = new PictureFormat(64, 64, 30, 1);
  private static final double FRAME_BITS = 0.1 * 64 * 64;

  private final RegionBits bits = new RegionBits(FORMAT);

  @Test
  void followsTheEquationsOfTheThesis() {
    // Stripes of ±40 have a detail of 10 a pixel, so 0.1 bits are refined to 0.85, and λ is 6.07.
    assertThat(quantiser(40, FRAME_BITS)).isEqualTo(21);
  }

  @Test
  void isFinerWithMoreBitsOrLessDetail() {
    assertThat(quantiser(40, 4 * FRAME_BITS)).isLessThan(quantiser(40, FRAME_BITS));
    assertThat(quantiser(10, FRAME_BITS)).isLessThan(quantiser(40, FRAME_BITS));
    assertThat(quantiser(0, FRAME_BITS)).isZero();
  }

  @Test
  void growsCoarserWhileTheRegionTakesMoreThanItsBits() {
    int first = quantiser(40, FRAME_BITS);
    for (int frame = 0; frame < 3; frame++) {
      bits.handleCoded(500);
      quantiser(40, FRAME_BITS);
    }

    assertThat(quantiser(40, FRAME_BITS)).isGreaterThan(first + 2);
  }

  private int quantiser(int contrast, double frameBits) {
    ByteBuffer picture = ByteBuffer.allocate(FORMAT.bytes());
    for (int at = 0; picture.hasRemaining(); at++) {
      picture.put((byte) (128 + (at % 2 == 0 ? contrast : -contrast)));
    }
    Area region = new Area(Grid.of(FORMAT));
    region.add(0, 0, 32, 32);
    bits.begin(region, picture);
    return bits.quantiser(frameBits);
  }
}
