package io.mendcast.selection.search;

import io.mendcast.selection.model.Losses;
import io.mendcast.selection.model.Plan.Repair;
import io.mendcast.selection.model.Problem;
import io.mendcast.selection.regions.Region;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A region's best choice for each parity count, from a new codeword or any that it can extend. */
final class Curve {
  private final List<Block> blocks = new ArrayList<>();
  private final List<Choice> choices = new ArrayList<>();

  /** Starts from the best prefixes. Without {@code elsewhere}, other regions count as repaired. */
  Curve(SearchContext context, Region region, @Nullable Outcome elsewhere) {
    Problem problem = context.problem();
    IntFunction<long[]> background =
        receiver -> {
          Losses losses = problem.receivers().get(receiver);
          long[] frames = problem.damage().toWords(losses.damaged());
          for (int packet : losses.lost()) {
            if (!context.candidates().get(packet)) {
              problem.damage().addFrames(packet, frames);
            }
          }
          if (elsewhere != null) {
            elsewhere.addDamageOutside(region, receiver, frames);
          }
          return frames;
        };
    if (region.codewords().stream().noneMatch(each -> problem.codewords().get(each).proposed())) {
      blocks.add(new Block(context, region, Repair.NEW, background));
    }
    region
        .codewords()
        .forEach(codeword -> blocks.add(new Block(context, region, codeword, background)));
    blocks.forEach(block -> PrefixSearch.curve(block).forEach(this::offer));
  }

  List<Block> blocks() {
    return blocks;
  }

  /** Returns the choices by parity count, from 0 up. */
  List<Choice> choices() {
    return choices;
  }

  void offer(Choice choice) {
    if (choice.parity() == choices.size()) {
      choices.add(choice);
    } else {
      choices.set(choice.parity(), choices.get(choice.parity()).orBetter(choice));
    }
  }
}
