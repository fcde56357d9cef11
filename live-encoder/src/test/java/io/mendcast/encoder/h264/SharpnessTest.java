package io.mendcast.encoder.h264;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** With no codec: an intra frame takes 100 kB at quantiser 44, and twice that for 10 steps less. */
class SharpnessTest {
  private final Sharpness sharpness = new Sharpness();

  @Test
  void theFirstFrameHasNoSharpnessToKeep() {
    assertThat(keep(1e7).quantiser()).isEqualTo(44);
  }

  @Test
  void anIntraFrameIsAsFineAsTheRefinedPictureOrAsItsRoomAllows() {
    keep(0);
    predict(1, 14, 20);
    assertThat(keep(1e7).quantiser()).isEqualTo(14);
    assertThat(keep(5e5).bytes()).isBetween(300_000, 500_000);
    // That is quantiser 27, and 13 steps are nearly two halvings.
    assertThat(sharpness.shortfall()).isBetween(3.5, 4.0);
  }

  @Test
  void smallCoarseFramesLeaveThePictureSharpAndLargeOnesDoNot() {
    keep(0);
    predict(1, 14, 20);
    predict(30, 42, 20);
    assertThat(keep(1e7).quantiser()).isEqualTo(14);

    predict(60, 42, 50_000);
    assertThat(keep(1e7).quantiser()).isEqualTo(44);
  }

  @Test
  void anIntraFrameShrinksToArriveUnlessThatWouldBlurASharpPicture() {
    keep(0);
    assertThat(keep(1e7, 6e4).bytes()).isBetween(50_000, 75_000);

    predict(1, 14, 20);
    assertThat(keep(1e7, 6e4).quantiser()).isEqualTo(14);
  }

  private void predict(int frames, int quantiser, int bytes) {
    for (int i = 0; i < frames; i++) {
      sharpness.handlePredicted(new X264Frame(new byte[0], List.of(), bytes, quantiser));
    }
  }

  private X264Frame keep(double mostBytes) {
    return keep(mostBytes, Double.POSITIVE_INFINITY);
  }

  private X264Frame keep(double mostBytes, double arrivingBytes) {
    return sharpness.keep(
        intra(44), mostBytes, arrivingBytes, quantiser -> Optional.of(intra(quantiser)));
  }

  private static X264Frame intra(int quantiser) {
    int bytes = (int) (1e5 * Math.pow(2, (44 - quantiser) / 10.0));
    return new X264Frame(new byte[0], List.of(), bytes, quantiser);
  }
}
