package io.mendcast.benchmarks.jmh;

import io.mendcast.codec.StreamAnalyzer;
import io.mendcast.codec.ts.Pacer;
import io.mendcast.codec.ts.TsFramer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/**
 * The whole read path on one thread, garbage collection included: framing, pacing and analysis of a
 * file that is fed again and again, in datagrams of ffmpeg's size.
 */
@State(Scope.Thread)
@Fork(
    value = 1,
    jvmArgsAppend = {"-XX:+UseSerialGC", "-XX:MarkSweepDeadRatio=0"})
public class ParsingBenchmark {
  private static final int DATAGRAM_BYTES = 1472;

  @Param("cli/src/main/resources/io/mendcast/cli/demo.ts")
  public String file = "";

  private byte[] stream = new byte[0];

  /** JMH reports this as a rate, so its score is in Gbit/s. */
  @State(Scope.Thread)
  @AuxCounters(AuxCounters.Type.OPERATIONS)
  public static class Throughput {
    public double gigabits;
  }

  /** How often the file is repeated. */
  @State(Scope.Thread)
  public static class Length {
    @Param({"100", "1000"})
    public int loops;
  }

  /** The heap that the read path still holds at the end of the stream. */
  @State(Scope.Thread)
  @AuxCounters(AuxCounters.Type.EVENTS)
  public static class Retained {
    public long kilobytes;
  }

  @Setup
  public void load() throws IOException {
    stream = Files.readAllBytes(Path.of(file));
  }

  @Benchmark
  @Warmup(iterations = 5, time = 3)
  @Measurement(iterations = 5, time = 2)
  public void speed(Throughput throughput, Blackhole results) {
    read(10, results).finish();
    throughput.gigabits += 10 * 8e-9 * stream.length;
  }

  @Benchmark
  @BenchmarkMode(Mode.SingleShotTime)
  @Warmup(iterations = 1)
  @Measurement(iterations = 1)
  public void memory(Length length, Retained retained, Blackhole results) {
    long before = Heap.liveBytes();
    TsFramer framer = read(length.loops, results);
    retained.kilobytes = (Heap.liveBytes() - before) / 1000;
    framer.finish();
  }

  private TsFramer read(int loops, Blackhole results) {
    StreamAnalyzer analyzer = new StreamAnalyzer(results::consume);
    TsFramer framer =
        new TsFramer(
            new Pacer(
                (bytes, offset, timeNanos) -> results.consume(analyzer.accept(bytes, offset))));
    for (int loop = 0; loop < loops; loop++) {
      for (int at = 0; at < stream.length; at += DATAGRAM_BYTES) {
        framer.accept(stream, at, Math.min(DATAGRAM_BYTES, stream.length - at));
      }
    }
    return framer;
  }
}
