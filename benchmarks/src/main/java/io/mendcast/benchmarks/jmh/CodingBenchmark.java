package io.mendcast.benchmarks.jmh;

import com.backblaze.erasure.CodingLoop;
import io.mendcast.fec.Decoder;
import io.mendcast.fec.Encoder;
import io.mendcast.fec.Symbol;
import io.mendcast.vector.VectorKernel;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Reed-Solomon over 128 packets and 16 parity rows. An operation is a byte of source, so scores
 * read as MB/s. Encoding and decoding are the engines' own calls, with all their set-up;
 * Backblaze's loop does only the arithmetic, which is the same for both.
 */
@State(Scope.Thread)
@Fork(
    value = 1,
    jvmArgsPrepend = {"--add-modules=jdk.incubator.vector", "-XX:+UseSerialGC", "-Xmn16m"})
@Warmup(iterations = 6, time = 1)
@Measurement(iterations = 4, time = 1)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@OperationsPerInvocation(CodingBenchmark.PACKETS * CodingBenchmark.BYTES)
public class CodingBenchmark {
  static final int PACKETS = 128;
  static final int BYTES = 1316;
  private static final int ROWS = 16;

  static {
    VectorKernel.install();
  }

  private final byte[][] payloads = noise(PACKETS, BYTES);
  private final List<Symbol> symbols =
      IntStream.range(0, PACKETS).mapToObj(i -> new Symbol(i, payloads[i])).toList();
  private final List<byte[]> parity = Encoder.parity(symbols, 0, ROWS);
  private final int[] lost = IntStream.range(0, ROWS).map(i -> i * PACKETS / ROWS).toArray();

  /** One of Backblaze's twelve loops; the default is the fastest here. */
  @State(Scope.Thread)
  public static class Backblaze {
    @Param("InputOutputByteTable")
    public String loop = "";

    final byte[][] matrix = noise(ROWS, PACKETS);
    final byte[][] outputs = new byte[ROWS][BYTES];
    CodingLoop chosen = CodingLoop.ALL_CODING_LOOPS[0];

    @Setup
    public void choose() {
      chosen =
          Arrays.stream(CodingLoop.ALL_CODING_LOOPS)
              .filter(each -> each.getClass().getSimpleName().equals(loop + "CodingLoop"))
              .findAny()
              .orElseThrow(() -> new IllegalArgumentException("Backblaze has no loop " + loop));
    }
  }

  @Benchmark
  public byte[][] backblaze(Backblaze with) {
    with.chosen.codeSomeShards(with.matrix, payloads, PACKETS, with.outputs, ROWS, 0, BYTES);
    return with.outputs;
  }

  @Benchmark
  public List<byte[]> encode() {
    return Encoder.parity(symbols, 0, ROWS);
  }

  @Benchmark
  public Map<Integer, Symbol> decode() {
    Decoder decoder = new Decoder();
    for (int row = 0; row < ROWS; row++) {
      decoder.add(row, PACKETS, parity.get(row));
    }
    return decoder.recover(lost, symbols::get);
  }

  private static byte[][] noise(int rows, int length) {
    Random random = new Random(rows);
    byte[][] noise = new byte[rows][length];
    for (byte[] row : noise) {
      random.nextBytes(row);
    }
    return noise;
  }
}
