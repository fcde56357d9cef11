package io.mendcast.codec.mpeg2;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.BitWriter;
import io.mendcast.codec.Samples;
import io.mendcast.codec.StreamIndex;
import io.mendcast.codec.TsWriter;
import java.util.List;
import org.junit.jupiter.api.Test;

class Mpeg2ParserTest {
  private static final int I = 1;
  private static final int P = 2;
  private static final int B = 3;
  private static final int TOP = 1;
  private static final int BOTTOM = 2;
  private static final int FRAME = 3;

  @Test
  void theFirstBFramesOfAnOpenGopUseTheGopBefore() {
    assertThat(
            weights(picture(0, I, FRAME), group(false), picture(1, I, FRAME), picture(0, B, FRAME)))
        .isEqualTo("I2 I2 B1");
  }

  @Test
  void thoseOfAClosedGopDoNot() {
    assertThat(
            weights(picture(0, I, FRAME), group(true), picture(1, I, FRAME), picture(0, B, FRAME)))
        .isEqualTo("I1 I2 B1");
  }

  @Test
  void twoFieldsAreOneFrame() {
    assertThat(
            weights(
                picture(0, I, TOP),
                picture(0, P, BOTTOM),
                picture(1, P, TOP),
                picture(1, P, BOTTOM)))
        .isEqualTo("I2 P1");
  }

  @Test
  void matricesThatABFrameLoadsAreNeededAfterIt() {
    byte[] matrices = new BitWriter().bits(12, 0xB53).bits(60, -1).unit();
    assertThat(weights(picture(1, I, FRAME), picture(0, B, FRAME), matrices, picture(2, P, FRAME)))
        .isEqualTo("I3 B2 P1");
  }

  private static byte[] group(boolean closed) {
    return new BitWriter().bits(8, 0xB8).bits(25, -1).flag(closed).unit();
  }

  private static byte[] picture(int temporalReference, int type, int structure) {
    return Samples.join(
        new BitWriter().bits(8, 0).bits(10, temporalReference).bits(3, type).bits(16, -1).unit(),
        new BitWriter().bits(12, 0xB58).bits(18, -1).bits(2, structure).bits(10, -1).unit());
  }

  private static String weights(byte[]... units) {
    return Samples.weights(StreamIndex.of(Samples.wrapUnits(TsWriter.MPEG2, List.of(units))));
  }
}
