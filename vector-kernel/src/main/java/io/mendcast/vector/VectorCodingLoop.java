package io.mendcast.vector;

import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;

import com.backblaze.erasure.CodingLoop;
import com.backblaze.erasure.CodingLoopBase;
import com.backblaze.erasure.Galois;
import com.backblaze.erasure.InputOutputByteTableCodingLoop;
import io.mendcast.fec.Kernel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/**
 * Multiplies a vector of bytes at a time: a product is the sum of two look-ups, one for each
 * nibble, and a shuffle does a look-up in every lane.
 *
 * <p>No vector crosses a method's boundary, where it would become an object unless the compiler
 * happened to inline the call. Only {@link VectorKernel} may name this class, since it needs a
 * module that may be absent.
 */
final class VectorCodingLoop extends CodingLoopBase {
  private static final VectorSpecies<Byte> SPECIES = species();
  private static final int LANES = SPECIES.length();
  private static final byte NIBBLE = 0x0f;

  /** For each coefficient, its products with the 16 low nibbles and then with the 16 high ones. */
  private static final byte[] PRODUCTS = products();

  /** A wide vector holds both tables, so its two loads are the same and compile to one. */
  private static final int HIGH_OFFSET = LANES > 16 ? 0 : 16;

  private static final byte HIGH_LANE = (byte) (16 - HIGH_OFFSET);

  private final CodingLoop narrow = new InputOutputByteTableCodingLoop();

  @Override
  public void codeSomeShards(
      byte[][] matrix,
      byte[][] inputs,
      int inputCount,
      byte[][] outputs,
      int outputCount,
      int offset,
      int byteCount) {
    if (byteCount < LANES) {
      narrow.codeSomeShards(matrix, inputs, inputCount, outputs, outputCount, offset, byteCount);
      return;
    }
    int last = offset + byteCount - LANES;
    for (int next = offset; next < offset + byteCount; next += LANES) {
      // The last vector overlaps the one before it, which is cheaper than a mask.
      int at = Math.min(next, last);
      int row = 0;
      for (; row + 3 <= outputCount; row += 4) {
        fourRows(matrix, inputs, inputCount, outputs, row, Math.min(row + 3, outputCount - 1), at);
      }
      for (; row < outputCount; row++) {
        oneRow(matrix[row], inputs, inputCount, outputs[row], at);
      }
    }
  }

  /**
   * Splits each input once for three rows from {@code row} on, and a fourth that may repeat one.
   */
  private static void fourRows(
      byte[][] matrix, byte[][] inputs, int count, byte[][] outputs, int row, int fourth, int at) {
    byte[] row0 = matrix[row];
    byte[] row1 = matrix[row + 1];
    byte[] row2 = matrix[row + 2];
    byte[] row3 = matrix[fourth];
    ByteVector sum0 = ByteVector.zero(SPECIES);
    ByteVector sum1 = sum0;
    ByteVector sum2 = sum0;
    ByteVector sum3 = sum0;
    for (int i = 0; i < count; i++) {
      ByteVector bytes = ByteVector.fromArray(SPECIES, inputs[i], at);
      VectorShuffle<Byte> low = bytes.and(NIBBLE).toShuffle();
      VectorShuffle<Byte> high = bytes.lanewise(LSHR, 4).or(HIGH_LANE).toShuffle();
      int table = table(row0[i]);
      sum0 = sum0.lanewise(XOR, ByteVector.fromArray(SPECIES, PRODUCTS, table).rearrange(low));
      sum0 =
          sum0.lanewise(
              XOR, ByteVector.fromArray(SPECIES, PRODUCTS, table + HIGH_OFFSET).rearrange(high));
      table = table(row1[i]);
      sum1 = sum1.lanewise(XOR, ByteVector.fromArray(SPECIES, PRODUCTS, table).rearrange(low));
      sum1 =
          sum1.lanewise(
              XOR, ByteVector.fromArray(SPECIES, PRODUCTS, table + HIGH_OFFSET).rearrange(high));
      table = table(row2[i]);
      sum2 = sum2.lanewise(XOR, ByteVector.fromArray(SPECIES, PRODUCTS, table).rearrange(low));
      sum2 =
          sum2.lanewise(
              XOR, ByteVector.fromArray(SPECIES, PRODUCTS, table + HIGH_OFFSET).rearrange(high));
      table = table(row3[i]);
      sum3 = sum3.lanewise(XOR, ByteVector.fromArray(SPECIES, PRODUCTS, table).rearrange(low));
      sum3 =
          sum3.lanewise(
              XOR, ByteVector.fromArray(SPECIES, PRODUCTS, table + HIGH_OFFSET).rearrange(high));
    }
    sum0.intoArray(outputs[row], at);
    sum1.intoArray(outputs[row + 1], at);
    sum2.intoArray(outputs[row + 2], at);
    sum3.intoArray(outputs[fourth], at);
  }

  private static void oneRow(byte[] row, byte[][] inputs, int count, byte[] output, int at) {
    ByteVector sum = ByteVector.zero(SPECIES);
    for (int i = 0; i < count; i++) {
      ByteVector bytes = ByteVector.fromArray(SPECIES, inputs[i], at);
      VectorShuffle<Byte> low = bytes.and(NIBBLE).toShuffle();
      VectorShuffle<Byte> high = bytes.lanewise(LSHR, 4).or(HIGH_LANE).toShuffle();
      int table = table(row[i]);
      sum = sum.lanewise(XOR, ByteVector.fromArray(SPECIES, PRODUCTS, table).rearrange(low));
      sum =
          sum.lanewise(
              XOR, ByteVector.fromArray(SPECIES, PRODUCTS, table + HIGH_OFFSET).rearrange(high));
    }
    sum.intoArray(output, at);
  }

  /**
   * Shuffling bytes across more than 128 bits is one instruction only with AVX-512 VBMI. Without it
   * the JVM emulates the shuffle, and narrow vectors are faster.
   */
  private static VectorSpecies<Byte> species() {
    boolean wide = ByteVector.SPECIES_PREFERRED.length() == Kernel.MAX_LANES && hasVbmi();
    return wide ? ByteVector.SPECIES_512 : ByteVector.SPECIES_128;
  }

  private static boolean hasVbmi() {
    try (Stream<String> lines = Files.lines(Path.of("/proc/cpuinfo"))) {
      return lines.anyMatch(line -> line.contains("avx512vbmi"));
    } catch (IOException | UncheckedIOException cannotTell) {
      return false;
    }
  }

  private static int table(byte coefficient) {
    return (coefficient & 0xff) * 32;
  }

  private static byte[] products() {
    byte[] products = new byte[256 * 32 + Kernel.MAX_LANES];
    for (int coefficient = 0; coefficient < 256; coefficient++) {
      int table = table((byte) coefficient);
      for (int nibble = 0; nibble <= NIBBLE; nibble++) {
        products[table + nibble] = Galois.multiply((byte) coefficient, (byte) nibble);
        products[table + 16 + nibble] = Galois.multiply((byte) coefficient, (byte) (nibble << 4));
      }
    }
    return products;
  }
}
