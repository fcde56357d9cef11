package io.mendcast.selection.search;

import static io.mendcast.selection.Problems.expectedDamage;
import static io.mendcast.selection.Problems.plan;
import static io.mendcast.selection.Problems.randomLosses;
import static io.mendcast.selection.Problems.randomModel;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.Scheme;
import io.mendcast.selection.model.Problem;
import io.mendcast.selection.regions.Regions;
import java.util.Random;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class AnnealingTest {
  private static final int PROBLEMS = 40;

  @Property(tries = 200, seed = "3")
  void isNeverWorseThanItsStart(@ForAll @IntRange(min = 1, max = 5) int parity, @ForAll long seed) {
    Random random = new Random(seed);
    Problem problem = Problem.of(randomModel(40, random), randomLosses(8, 40, 0.2, 0.1, random));
    Block block = block(problem, parity);
    boolean[] chosen = new boolean[block.candidates()];
    for (int candidate = 0; candidate < chosen.length; candidate++) {
      chosen[candidate] = random.nextInt(4) == 0;
    }
    Choice start = new LocalSearch(block, chosen, parity).choice();
    Annealing annealing = new Annealing(start, 1 + random.nextInt(200), new SplittableRandom(seed));

    annealing.run(200);

    assertThat(damage(problem, annealing.best()))
        .isLessThanOrEqualTo(damage(problem, start) + 1e-6);
  }

  @Test
  void getsFromAnEmptySubsetToNearlyTheBestOne() {
    double gained = 0;
    double possible = 0;
    for (int seed = 0; seed < PROBLEMS; seed++) {
      Problem problem = small(seed);
      Block block = block(problem, 2);
      Choice empty = new LocalSearch(block, new boolean[block.candidates()], 2).choice();
      Annealing annealing = new Annealing(empty, 3000, new SplittableRandom(seed));

      annealing.run(3000);

      gained += damage(problem, empty) - damage(problem, annealing.best());
      possible += damage(problem, empty) - damage(problem, FullSearch.best(block, 2));
    }
    assertThat(gained).isGreaterThan(0.95 * possible);
  }

  @Test
  void theSchemeImprovesOnThePrefixAndTheGreedySubsetThatItStartsFrom() {
    int improved = 0;
    for (int seed = 0; seed < PROBLEMS; seed++) {
      Problem problem = small(seed);
      Block block = block(problem, 2);
      double start =
          Math.min(
              damage(problem, LocalSearch.greedy(block, 2)),
              expectedDamage(problem, plan(Scheme.PREFIX, problem, 2)));

      improved +=
          expectedDamage(problem, plan(Scheme.ANNEALING, problem, 2)) < start - 0.01 ? 1 : 0;
    }
    assertThat(improved).isGreaterThan(PROBLEMS / 2);
  }

  /** Small enough for a full search. */
  private static Problem small(int seed) {
    Random random = new Random(seed);
    return Problem.of(randomModel(14, random), randomLosses(8, 14, 0.3, 0, random));
  }

  private static Block block(Problem problem, int parity) {
    Regions regions = new Regions(problem, parity, false);
    SearchContext context = SearchContext.of(problem, regions.candidates(), parity);
    return new Curve(context, regions.split().get(0), null).blocks().get(0);
  }

  private static double damage(Problem problem, Choice choice) {
    int[] subset = choice.block().subset(choice.chosen()).stream().toArray();
    return expectedDamage(problem, subset, choice.parity());
  }
}
