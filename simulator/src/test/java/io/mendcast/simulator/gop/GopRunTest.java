package io.mendcast.simulator.gop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.mendcast.selection.Scheme;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.selection.loss.LossModel.Channel;
import io.mendcast.testkit.Slow;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class GopRunTest {
  private static final Gop GOP = new Gop("IBBBPBBBPBBBPBBB");

  @Test
  void weightsAreThoseOfFigure54() {
    Gop gop = new Gop("IBBBPBBBPBBB");
    assertThat(IntStream.range(0, 12).map(frame -> gop.damage(bits(frame)).cardinality()))
        .containsExactly(15, 1, 1, 1, 11, 1, 1, 1, 7, 1, 1, 1);
  }

  @Test
  void aBFrameThatLosesBothItsAnchorsCountsOnce() {
    GopRun run = run(Scheme.NONE, 0, 2, List.of(losing(12, 16)));
    assertThat(run.framesIntact()).containsExactly(1 - (7 + 16) / 32.0);
    assertThat(run.missingFrames(0)).isEqualTo(bits(12, 16));
  }

  @Test
  void oneParityPacketMendsADifferentFrameAtEachReceiverThatGetsIt() {
    GopRun run = run(Scheme.FULL_SEARCH, 1, 1, List.of(losing(4, 1), losing(8, 2), losing(4, 16)));
    assertThat(IntStream.range(0, 3).mapToObj(run::missingFrames))
        .containsExactly(bits(1), bits(2), bits(4));
  }

  @Test
  void withoutRepairAFrameSurvivesIfAllThatItDependsOnArrives() {
    int[] packetsNeeded = {1, 3, 3, 3, 2, 4, 4, 4, 3, 5, 5, 5, 4, 6, 6, 6};
    double expected = Arrays.stream(packetsNeeded).mapToDouble(n -> Math.pow(0.9, n)).sum() / 16;
    assertThat(intact(Scheme.NONE)).isCloseTo(expected, within(0.01));
  }

  @Test
  @Slow
  void subsetsBeatTheBaselinesAndAnnealingMatchesFullSearch() {
    double best = intact(Scheme.FULL_SEARCH);
    assertThat(intact(Scheme.ANNEALING)).isCloseTo(best, within(0.005));
    assertThat(
            List.of(
                intact(Scheme.ARQ),
                intact(Scheme.TYPE2),
                intact(Scheme.RADIO) + 0.05,
                best,
                intact(null)))
        .isSorted();
  }

  private static double intact(Scheme scheme) {
    List<Channel> channels =
        IntStream.range(0, 5).mapToObj(LossModel.independent(0.1)::channel).toList();
    return Arrays.stream(run(scheme, 1, 2000, channels).framesIntact()).average().orElseThrow();
  }

  private static GopRun run(Scheme scheme, int parity, int gops, List<Channel> channels) {
    GopRun run = new GopRun(GOP, parity, channels);
    SplittableRandom random = new SplittableRandom(1);
    IntStream.range(0, gops).forEach(gop -> run.sendGop(scheme, random));
    return run;
  }

  private static Channel losing(Integer... packets) {
    AtomicInteger next = new AtomicInteger();
    return () -> Set.of(packets).contains(next.getAndIncrement());
  }

  private static BitSet bits(int... set) {
    BitSet bits = new BitSet();
    Arrays.stream(set).forEach(bits::set);
    return bits;
  }
}
