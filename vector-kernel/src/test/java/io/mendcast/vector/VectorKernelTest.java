package io.mendcast.vector;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.fec.Encoder;
import io.mendcast.fec.Symbol;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;

class VectorKernelTest {
  @Test
  @Timeout(120)
  @EnabledOnOs(architectures = {"amd64", "x86_64"})
  void takesOverUnderLoadWithoutChangingAByte() throws InterruptedException {
    Random random = new Random(1);
    List<Symbol> symbols =
        IntStream.range(0, 100)
            .mapToObj(
                clock -> {
                  byte[] payload = new byte[188 * (1 + random.nextInt(7))];
                  random.nextBytes(payload);
                  return new Symbol(clock, payload);
                })
            .toList();
    byte[][] expected = Encoder.parity(symbols, 0, 10).toArray(byte[][]::new);

    VectorKernel.install();
    boolean tookOver;
    do {
      tookOver = VectorKernel.usesVectors();
      assertThat(Encoder.parity(symbols, 0, 10).toArray(byte[][]::new)).isDeepEqualTo(expected);
      Thread.sleep(1);
    } while (!tookOver);
  }
}
