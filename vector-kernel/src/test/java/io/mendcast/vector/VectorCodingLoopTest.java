package io.mendcast.vector;

import static org.assertj.core.api.Assertions.assertThat;

import com.backblaze.erasure.CodingLoop;
import com.backblaze.erasure.InputOutputByteTableCodingLoop;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

/** The build runs this twice: with the widest vectors that the machine has, and with 128 bits. */
class VectorCodingLoopTest {
  private static final CodingLoop VECTOR = VectorKernel.vectorLoop().orElseThrow();
  private static final CodingLoop ORACLE = new InputOutputByteTableCodingLoop();

  @Property(tries = 100, seed = "1")
  void agreesWithBackblazeAndWritesNothingOutsideItsRange(
      @ForAll @IntRange(min = 1, max = 110) int inputs,
      @ForAll @IntRange(max = 5) int rows,
      @ForAll @IntRange(max = 70) int offset,
      @ForAll @IntRange(max = 300) int length,
      @ForAll long seed) {
    byte[][] matrix = noise(rows, inputs, seed);
    byte[][] sources = noise(inputs, offset + length, seed + 1);
    byte[][] expected = noise(rows + 1, offset + length + 3, seed + 2);
    byte[][] actual = noise(rows + 1, offset + length + 3, seed + 2);

    ORACLE.codeSomeShards(matrix, sources, inputs, expected, rows, offset, length);
    VECTOR.codeSomeShards(matrix, sources, inputs, actual, rows, offset, length);

    assertThat(actual).isDeepEqualTo(expected);
  }

  @Example
  void multipliesEveryPairOfBytesAsBackblazeDoes() {
    byte[][] matrix = new byte[256][1];
    byte[][] source = new byte[1][256];
    for (int value = 0; value < 256; value++) {
      matrix[value][0] = (byte) value;
      source[0][value] = (byte) value;
    }
    byte[][] expected = new byte[256][256];
    byte[][] actual = new byte[256][256];

    ORACLE.codeSomeShards(matrix, source, 1, expected, 256, 0, 256);
    VECTOR.codeSomeShards(matrix, source, 1, actual, 256, 0, 256);

    assertThat(actual).isDeepEqualTo(expected);
  }

  private static byte[][] noise(int rows, int length, long seed) {
    Random random = new Random(seed);
    byte[][] noise = new byte[rows][length];
    for (byte[] row : noise) {
      random.nextBytes(row);
    }
    return noise;
  }
}
