package io.mendcast.vector;

import static jdk.incubator.vector.VectorOperators.XOR;

import com.backblaze.erasure.CodingLoop;
import com.backblaze.erasure.CodingLoopBase;
import com.backblaze.erasure.Galois;
import com.backblaze.erasure.InputOutputByteTableCodingLoop;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * Multiplies by a matrix with little but XOR, which every kind of vector does at full speed.
 *
 * <p>For each bit of a row's coefficients, it adds up the inputs whose coefficient has that bit.
 * Horner's rule then joins the eight sums, by doubling seven times. The sums take few steps, since
 * inputs come in small groups, and every subset of a group is added up once for all rows and bits:
 * the method of the Four Russians. It works on a strip of each input at a time, so that this table
 * of subsets stays in the processor's first cache.
 *
 * <p>No vector crosses a method's boundary, where it would become an object unless the compiler
 * happened to inline the call. Only {@link VectorKernel} may name this class, since it needs a
 * module that may be absent.
 */
final class VectorCodingLoop extends CodingLoopBase {
  /** Wider vectors would make the strips so wide that the cache held few groups. */
  private static final VectorSpecies<Byte> SPECIES =
      ByteVector.SPECIES_PREFERRED.length() >= 32 ? ByteVector.SPECIES_256 : ByteVector.SPECIES_128;

  private static final int LANES = SPECIES.length();

  /** The bytes of each input that one pass takes. */
  private static final int STRIP = 4 * LANES;

  private static final int GROUP_INPUTS = 4;
  private static final int GROUP_BYTES = STRIP << GROUP_INPUTS;

  /** Most of the usual first cache. A larger table takes more inputs for the same doublings. */
  private static final int TABLE_BYTES = 24 * 1024;

  private static final int TABLE_INPUTS = TABLE_BYTES / GROUP_BYTES * GROUP_INPUTS;

  /** For each group, the sums of its subsets. That of the empty subset stays zero. */
  private static final ThreadLocal<byte[]> TABLE =
      ThreadLocal.withInitial(() -> new byte[TABLE_BYTES]);

  /** What doubling adds to a byte whose top bit it shifts out. */
  private static final byte OVERFLOW = Galois.multiply((byte) 0x80, (byte) 2);

  /** For each coefficient, its eight bits, each in a hexadecimal digit of its own. */
  private static final int[] SPREAD = new int[256];

  static {
    for (int value = 1; value < SPREAD.length; value++) {
      SPREAD[value] = SPREAD[value >> 1] << GROUP_INPUTS | (value & 1);
    }
  }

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
    if (byteCount < STRIP) {
      narrow.codeSomeShards(matrix, inputs, inputCount, outputs, outputCount, offset, byteCount);
      return;
    }
    byte[] table = TABLE.get();
    byte[][] sums = new byte[outputCount][(byteCount + STRIP - 1) / STRIP * STRIP];
    int[][] subsets = new int[outputCount][];
    for (int first = 0; first < inputCount; first += TABLE_INPUTS) {
      int end = Math.min(inputCount, first + TABLE_INPUTS);
      for (int row = 0; row < outputCount; row++) {
        subsets[row] = subsets(matrix[row], first, end);
      }
      for (int at = 0; at < byteCount; at += STRIP) {
        // The last strip overlaps the one before it, which is cheaper than a mask.
        tabulate(inputs, first, end, offset + Math.min(at, byteCount - STRIP), table);
        for (int row = 0; row < outputCount; row++) {
          addRow(table, subsets[row], sums[row], at);
        }
      }
    }
    for (int row = 0; row < outputCount; row++) {
      int last = sums[row].length - STRIP;
      System.arraycopy(sums[row], 0, outputs[row], offset, last);
      System.arraycopy(sums[row], last, outputs[row], offset + byteCount - STRIP, STRIP);
    }
  }

  /** Returns for each group a digit for each bit: the inputs whose coefficient has that bit. */
  private static int[] subsets(byte[] row, int first, int end) {
    int[] subsets = new int[(end - first + GROUP_INPUTS - 1) / GROUP_INPUTS];
    for (int i = 0; i < end - first; i++) {
      subsets[i / GROUP_INPUTS] |= SPREAD[row[first + i] & 0xff] << (i % GROUP_INPUTS);
    }
    return subsets;
  }

  /** A last group that is short repeats an input, which no subset then names. */
  private static void tabulate(byte[][] inputs, int first, int end, int at, byte[] table) {
    for (int i = first, base = 0; i < end; i += GROUP_INPUTS, base += GROUP_BYTES) {
      byte[] second = inputs[Math.min(i + 1, end - 1)];
      byte[] third = inputs[Math.min(i + 2, end - 1)];
      byte[] fourth = inputs[Math.min(i + 3, end - 1)];
      for (int lane = 0; lane < STRIP; lane += LANES) {
        tabulateLanes(inputs[i], second, third, fourth, at + lane, table, base + lane);
      }
    }
  }

  private static void tabulateLanes(
      byte[] first, byte[] second, byte[] third, byte[] fourth, int at, byte[] table, int to) {
    ByteVector a = ByteVector.fromArray(SPECIES, first, at);
    ByteVector b = ByteVector.fromArray(SPECIES, second, at);
    ByteVector c = ByteVector.fromArray(SPECIES, third, at);
    ByteVector d = ByteVector.fromArray(SPECIES, fourth, at);
    ByteVector ab = a.lanewise(XOR, b);
    ByteVector cd = c.lanewise(XOR, d);
    a.intoArray(table, to + 1 * STRIP);
    b.intoArray(table, to + 2 * STRIP);
    ab.intoArray(table, to + 3 * STRIP);
    c.intoArray(table, to + 4 * STRIP);
    a.lanewise(XOR, c).intoArray(table, to + 5 * STRIP);
    b.lanewise(XOR, c).intoArray(table, to + 6 * STRIP);
    ab.lanewise(XOR, c).intoArray(table, to + 7 * STRIP);
    d.intoArray(table, to + 8 * STRIP);
    a.lanewise(XOR, d).intoArray(table, to + 9 * STRIP);
    b.lanewise(XOR, d).intoArray(table, to + 10 * STRIP);
    ab.lanewise(XOR, d).intoArray(table, to + 11 * STRIP);
    cd.intoArray(table, to + 12 * STRIP);
    a.lanewise(XOR, cd).intoArray(table, to + 13 * STRIP);
    b.lanewise(XOR, cd).intoArray(table, to + 14 * STRIP);
    ab.lanewise(XOR, cd).intoArray(table, to + 15 * STRIP);
  }

  private static void addRow(byte[] table, int[] subsets, byte[] sum, int at) {
    ByteVector a = ByteVector.zero(SPECIES);
    ByteVector b = a;
    ByteVector c = a;
    ByteVector d = a;
    ByteVector zero = a;
    ByteVector overflow = ByteVector.broadcast(SPECIES, OVERFLOW);
    for (int shift = Integer.SIZE - GROUP_INPUTS; shift >= 0; shift -= GROUP_INPUTS) {
      a = a.add(a).lanewise(XOR, zero.blend(overflow, a.lt(zero)));
      b = b.add(b).lanewise(XOR, zero.blend(overflow, b.lt(zero)));
      c = c.add(c).lanewise(XOR, zero.blend(overflow, c.lt(zero)));
      d = d.add(d).lanewise(XOR, zero.blend(overflow, d.lt(zero)));
      int base = 0;
      for (int subset : subsets) {
        int entry = base + ((subset >>> shift) & 0xf) * STRIP;
        a = a.lanewise(XOR, ByteVector.fromArray(SPECIES, table, entry));
        b = b.lanewise(XOR, ByteVector.fromArray(SPECIES, table, entry + LANES));
        c = c.lanewise(XOR, ByteVector.fromArray(SPECIES, table, entry + 2 * LANES));
        d = d.lanewise(XOR, ByteVector.fromArray(SPECIES, table, entry + 3 * LANES));
        base += GROUP_BYTES;
      }
    }
    a.lanewise(XOR, ByteVector.fromArray(SPECIES, sum, at)).intoArray(sum, at);
    b.lanewise(XOR, ByteVector.fromArray(SPECIES, sum, at + LANES)).intoArray(sum, at + LANES);
    c.lanewise(XOR, ByteVector.fromArray(SPECIES, sum, at + 2 * LANES))
        .intoArray(sum, at + 2 * LANES);
    d.lanewise(XOR, ByteVector.fromArray(SPECIES, sum, at + 3 * LANES))
        .intoArray(sum, at + 3 * LANES);
  }
}
