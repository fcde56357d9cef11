package io.mendcast.selection.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class RankingTest {
  /** I, a small B that needs it, and a large P with one small B of its own. */
  private static final int[] SIZES = {10, 2, 60, 2};

  private static final List<BitSet> DAMAGES =
      List.of(bits(0, 1, 2, 3), bits(1), bits(2, 3), bits(3));

  @Test
  void atLittleLossPacketsRankByWeight() {
    assertThat(framesInOrder(0.0001)).startsWith(0, 2);
    assertThat(framesInOrder(0)).containsExactly(0, 2, 1, 3);
  }

  @Test
  void aSmallFrameOutranksALargeReferenceThatOnlySurvivesWhole() {
    assertThat(framesInOrder(0.2)).containsExactly(0, 1, 2, 3);
  }

  @Property(seed = "1", tries = 200)
  void everyPacketRanksOnceAndBehindAllThatDamageMore(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<BitSet> frames =
        random
            .longs(1 + random.nextInt(40), 0, 64)
            .mapToObj(word -> BitSet.valueOf(new long[] {word}))
            .toList();

    int[] order = Ranking.of(frames, new double[frames.size()], random.nextDouble(0.5));

    assertThat(order).containsExactlyInAnyOrder(IntStream.range(0, frames.size()).toArray());
    for (int i = 0; i < order.length; i++) {
      for (int later = i + 1; later < order.length; later++) {
        BitSet own = (BitSet) frames.get(order[i]).clone();
        own.andNot(frames.get(order[later]));
        assertThat(!own.isEmpty() || frames.get(order[i]).equals(frames.get(order[later])))
            .isTrue();
      }
    }
  }

  private static List<Integer> framesInOrder(double loss) {
    List<BitSet> frames = new ArrayList<>();
    for (int frame = 0; frame < SIZES.length; frame++) {
      frames.addAll(Collections.nCopies(SIZES[frame], DAMAGES.get(frame)));
    }
    return Arrays.stream(Ranking.of(frames, new double[frames.size()], loss))
        .mapToObj(packet -> DAMAGES.indexOf(frames.get(packet)))
        .distinct()
        .toList();
  }

  private static BitSet bits(int... frames) {
    BitSet bits = new BitSet();
    Arrays.stream(frames).forEach(bits::set);
    return bits;
  }
}
