package io.mendcast.selection;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/** What each receiver probably still lacks after some choices. It ties the regions together. */
final class Outcome {
  private final Problem problem;
  private final int[][] left;

  Outcome(Problem problem, List<Choice> choices) {
    this.problem = problem;
    List<Losses> receivers = problem.receivers();
    List<BitSet> recovered = Stream.generate(BitSet::new).limit(receivers.size()).toList();
    choices.forEach(
        choice -> choice.block().markRecovered(choice.chosen(), choice.parity(), recovered));
    left = new int[receivers.size()][];
    Arrays.setAll(
        left,
        i ->
            Arrays.stream(receivers.get(i).lost())
                .filter(packet -> !recovered.get(i).get(packet))
                .toArray());
  }

  boolean repairsEverything() {
    return Arrays.stream(left).allMatch(lost -> lost.length == 0);
  }

  double damage() {
    DamageModel model = problem.damage();
    double total = 0;
    for (int i = 0; i < left.length; i++) {
      Losses receiver = problem.receivers().get(i);
      total += receiver.weight() * model.damage(model.toWords(receiver.damaged()), left[i]);
    }
    return total;
  }

  /** Adds the frames that a receiver's remaining losses outside a region damage. */
  void addDamageOutside(Region region, int receiver, long[] frames) {
    for (int packet : left[receiver]) {
      if (packet < region.from() || packet >= region.to()) {
        problem.damage().addFrames(packet, frames);
      }
    }
  }
}
