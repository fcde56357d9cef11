package io.mendcast.benchmarks.jmh;

import io.mendcast.selection.Scheme;
import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.DamageModel;
import io.mendcast.selection.model.Losses;
import io.mendcast.selection.model.Plan;
import io.mendcast.selection.model.Problem;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The time of one whole plan, as the mean over 32 drawn sets of losses. */
@State(Scope.Thread)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 4, time = 1)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
public class PlanningBenchmark {
  private final SplittableRandom random = new SplittableRandom(1);
  private final List<Problem> small = problems(33, 200, 8, 0.05);
  private final List<Problem> large = problems(33, 200, 1000, 0.05);
  private final List<Problem> chapter = problems(16, 16, 5, 0.1);
  private final List<Problem> dense = problems(16, 16, 5, 0.5);
  private int next;

  @Benchmark
  public Plan auto200Packets8Receivers() {
    return plan(Scheme.AUTO, small, 10);
  }

  @Benchmark
  public Plan auto200Packets1000Receivers() {
    return plan(Scheme.AUTO, large, 10);
  }

  @Benchmark
  public Plan fullSearch16Frames5Receivers() {
    return plan(Scheme.FULL_SEARCH, chapter, 1);
  }

  /** At 50% loss somebody lacks nearly every frame, so all 65,536 subsets count. */
  @Benchmark
  public Plan fullSearch16Frames5ReceiversHalfLost() {
    return plan(Scheme.FULL_SEARCH, dense, 1);
  }

  private Plan plan(Scheme scheme, List<Problem> problems, int parity) {
    next = (next + 1) % problems.size();
    return scheme.start(problems.get(next), Allowance.of(parity), random).finish();
  }

  /** Every other frame is one that all later frames depend on. */
  private List<Problem> problems(int frames, int packets, int receivers, double loss) {
    List<BitSet> damaged = new ArrayList<>();
    for (int packet = 0; packet < packets; packet++) {
      int frame = packet * frames / packets;
      damaged.add(new BitSet());
      damaged.get(packet).set(frame, frame % 2 == 0 ? frames : frame + 1);
    }
    DamageModel damage =
        new DamageModel(
            damaged,
            damaged.stream().mapToDouble(each -> 0.02 + 0.1 * each.cardinality()).toArray());
    Supplier<Losses> draw =
        () ->
            Losses.of(
                loss,
                IntStream.range(0, packets).filter(packet -> random.nextDouble() < loss).toArray());
    return Stream.generate(
            () -> Problem.of(damage, Stream.generate(draw).limit(receivers).toList()))
        .limit(32)
        .toList();
  }
}
