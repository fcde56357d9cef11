package io.mendcast.encoder.hevc;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.OptionalInt;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** With no codec: a usual frame takes its share of the rate at quantiser 30, and half at 35. */
class QuantiserTest {
  private static final double RATE = 240_000;
  private static final int FRAMES = 600;

  private static final class Stage {
    final Quantiser quantiser;
    int last;
    long bytes;

    Stage(double rate) {
      quantiser = new Quantiser(Scene.FORMAT, rate, rate / 2);
    }

    /** Codes a frame of so many times the usual size, and tells whether it took a finer step. */
    boolean code(double size, OptionalInt stored) {
      int before = last;
      quantiser.drain(1);
      last = quantiser.choose(false, 0, stored);
      int made = (int) (size * RATE / 30 / Byte.SIZE * Math.pow(2, (30 - last) / 5.0));
      quantiser.handleFrame(false, 0, last, made);
      bytes += made;
      return last < before;
    }
  }

  @Test
  void getsFinerInTheSameFramesAsTheFirstStageThoughItsRateDiffers() {
    Stage first = new Stage(RATE);
    Stage second = new Stage(0.8 * RATE);
    SplittableRandom random = new SplittableRandom(1);
    int steps = 0;
    int shared = 0;

    for (int frame = 0; frame < FRAMES; frame++) {
      double size = random.nextDouble(0.5, 1.5);
      boolean finer = first.code(size, OptionalInt.empty());
      shared += second.code(size, OptionalInt.of(first.last)) && finer ? 1 : 0;
      steps += finer ? 1 : 0;
    }

    assertThat(steps).isGreaterThan(30);
    assertThat(shared).isGreaterThan(steps * 3 / 4);
  }

  @ParameterizedTest
  @ValueSource(ints = {12, 24, 40, 51})
  void keepsToItsOwnRateWhateverTheFirstStageHad(int stored) {
    Stage second = new Stage(RATE);

    for (int frame = 0; frame < FRAMES; frame++) {
      second.code(1, OptionalInt.of(stored));
    }

    assertThat(second.bytes * Byte.SIZE * 30.0 / FRAMES).isBetween(0.95 * RATE, 1.05 * RATE);
  }
}
