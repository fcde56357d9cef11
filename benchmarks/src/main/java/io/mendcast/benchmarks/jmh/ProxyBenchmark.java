package io.mendcast.benchmarks.jmh;

import static java.util.Objects.requireNonNull;

import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.Welcome;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.proxy.Proxy;
import io.mendcast.selection.loss.LossModel;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/**
 * One proxy engine with 10,000 children that all lack something in every poll. The time covers the
 * datagrams in and out, and also the making of each report.
 */
@State(Scope.Thread)
@Fork(
    value = 1,
    jvmArgsAppend = {"-XX:+UseSerialGC", "-XX:MarkSweepDeadRatio=0"})
public class ProxyBenchmark {
  private static final int CHILDREN = 10_000;
  private static final InetSocketAddress PEER = InetSocketAddress.createUnresolved("peer", 1);
  private static final Reception RECEPTION = new Reception(true, 0.05, 1, 0);

  private final Wire wire = Wire.plain();
  private final List<Lack> lacks = lacks();
  private final Proxy proxy = new Proxy(() -> List.of(PEER), Wire.plain(), 1);
  private int poll;

  /** The heap in use after a run. */
  @State(Scope.Thread)
  @AuxCounters(AuxCounters.Type.EVENTS)
  public static class Retained {
    public long kilobytesAfter100Polls;
    public long kilobytesAfter1000Polls;
  }

  /** The score is in reports a second. */
  @Benchmark
  @OperationsPerInvocation(CHILDREN)
  @Warmup(iterations = 3, time = 1)
  @Measurement(iterations = 4, time = 1)
  public void speed(Blackhole summaries) {
    poll++;
    long nowNanos = poll * 100_000_000L;
    proxy.handleDatagram(wire.encode(new Welcome(0, true, false, List.of())), PEER, nowNanos);
    for (int child = 0; child < CHILDREN; child++) {
      Report report =
          new Report(
              1, child, poll & 0xffff, 0, 2000, 1, RECEPTION, lacks.get((child + poll) % CHILDREN));
      proxy.handleDatagram(wire.encode(report), PEER, nowNanos);
    }
    proxy.handleWake(proxy.nextWakeNanos());
    summaries.consume(requireNonNull(proxy.pollDatagram(), "no summary came"));
  }

  @Benchmark
  @BenchmarkMode(Mode.SingleShotTime)
  @Warmup(iterations = 0)
  @Measurement(iterations = 1)
  public void memory(Retained retained, Blackhole summaries) {
    while (poll < 1000) {
      speed(summaries);
      if (poll == 100) {
        retained.kilobytesAfter100Polls = Heap.liveBytes() / 1000;
      }
    }
    retained.kilobytesAfter1000Polls = Heap.liveBytes() / 1000;
  }

  private static List<Lack> lacks() {
    LossModel.Channel channel = LossModel.independent(0.05).channel(1);
    List<Lack> lacks = new ArrayList<>();
    while (lacks.size() < CHILDREN) {
      BitSet lost = new BitSet();
      IntStream.range(0, 360).filter(packet -> channel.drops()).forEach(lost::set);
      List<Lack.Held> surveyed =
          IntStream.range(0, 7)
              .mapToObj(i -> new Lack.Held(i, 0, 1 + lost.get(0, 90 + 15 * i).cardinality()))
              .toList();
      lacks.add(new Lack(true, 0, lost, surveyed));
    }
    return lacks;
  }
}
