package io.mendcast.selection;

import static io.mendcast.selection.Problems.chain;
import static io.mendcast.selection.Problems.damageIfAllArrives;
import static io.mendcast.selection.Problems.expectedDamage;
import static io.mendcast.selection.Problems.independentFrames;
import static io.mendcast.selection.Problems.plan;
import static io.mendcast.selection.Problems.randomLosses;
import static io.mendcast.selection.Problems.randomModel;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.mendcast.selection.loss.LossModel;
import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.Codeword;
import io.mendcast.selection.model.DamageModel;
import io.mendcast.selection.model.Losses;
import io.mendcast.selection.model.Plan;
import io.mendcast.selection.model.Planning;
import io.mendcast.selection.model.Problem;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class SearchTest {
  /** Section 5.2: two receivers lose two packets each, and there is one parity packet. */
  @Test
  void oneParityPacketOverASubsetHelpsBothReceiversWhereTypeTwoHelpsNeither() {
    Problem problem =
        Problem.of(independentFrames(5), List.of(Losses.of(0, 1, 2), Losses.of(0, 3, 4)));

    assertThat(expectedDamage(problem, new int[] {0, 1, 2, 3, 4}, 1)).isEqualTo(4);
    assertThat(expectedDamage(problem, plan(Scheme.TYPE2, problem, 1))).isEqualTo(4);
    assertThat(expectedDamage(problem, plan(Scheme.RADIO, problem, 1))).isEqualTo(3);
    for (Scheme scheme : List.of(Scheme.FULL_SEARCH, Scheme.ANNEALING, Scheme.AUTO)) {
      assertThat(expectedDamage(problem, plan(scheme, problem, 1))).as("%s", scheme).isEqualTo(2);
    }
  }

  @Property(tries = 300, seed = "1")
  void fullSearchEqualsBruteForce(
      @ForAll @IntRange(min = 1, max = 9) int packets,
      @ForAll @IntRange(min = 1, max = 6) int receivers,
      @ForAll @IntRange(min = 1, max = 3) int parity,
      @ForAll long seed) {
    Random random = new Random(seed);
    Problem problem =
        Problem.of(
            randomModel(packets, random),
            randomLosses(receivers, packets, 0.35, random.nextInt(4) * 0.1, random));
    double best = Double.POSITIVE_INFINITY;
    for (long subset = 0; subset < 1 << packets; subset++) {
      best =
          Math.min(
              best,
              expectedDamage(
                  problem, BitSet.valueOf(new long[] {subset}).stream().toArray(), parity));
    }

    Plan plan =
        Scheme.FULL_SEARCH
            .start(problem, new Allowance(parity, parity, n -> 0), new SplittableRandom(1))
            .finish();

    assertThat(plan.fellBack()).isFalse();
    assertThat(expectedDamage(problem, plan)).isCloseTo(best, within(1e-6));
  }

  @Property(tries = 200, seed = "2")
  void prefixSearchFindsTheBestPrefix(
      @ForAll @IntRange(min = 1, max = 5) int parity, @ForAll long seed) {
    Random random = new Random(seed);
    Problem problem = Problem.of(randomModel(30, random), randomLosses(12, 30, 0.15, 0.1, random));
    int[] ranked = problem.damage().byImportance(IntStream.range(0, 30).toArray());
    double best = Double.POSITIVE_INFINITY;
    for (int length = 0; length <= 30; length++) {
      best =
          Math.min(
              best,
              expectedDamage(problem, Arrays.stream(ranked, 0, length).sorted().toArray(), parity));
    }

    assertThat(expectedDamage(problem, plan(Scheme.PREFIX, problem, parity)))
        .isCloseTo(best, within(0.01));
  }

  @Test
  void fullSearchPastItsLimitSaysSoAndStillPlans() {
    Problem problem = Problem.of(chain(30, 6), randomLosses(8, 180, 0.05, 0, new Random(4)));

    Plan plan = plan(Scheme.FULL_SEARCH, problem, 6);

    assertThat(plan.fellBack()).isTrue();
    assertThat(expectedDamage(problem, plan))
        .isLessThanOrEqualTo(expectedDamage(problem, plan(Scheme.PREFIX, problem, 6)));
  }

  @Test
  void aSearchCutShortStillGivesAPlan() {
    Problem problem = Problem.of(chain(30, 6), randomLosses(8, 180, 0.05, 0, new Random(5)));
    Planning planning = Scheme.AUTO.start(problem, Allowance.of(6), new SplittableRandom(1));

    assertThat(planning.step()).isTrue();

    assertThat(expectedDamage(problem, planning.plan()))
        .isEqualTo(expectedDamage(problem, plan(Scheme.PREFIX, problem, 6)));
  }

  @Test
  void spendsNothingOnFramesThatAreDamagedAlready() {
    BitSet firstFrame = new BitSet();
    firstFrame.set(0);
    Losses receiver = new Losses(new int[] {0, 1}, firstFrame, new int[0], 0, 1);

    Plan plan = plan(Scheme.AUTO, Problem.of(independentFrames(2), List.of(receiver)), 1);

    assertThat(plan.repairs().get(0).packets()).containsExactly(1);
  }

  @Test
  void savesParityThatIsWorthLessThanItsPrice() {
    Problem problem = Problem.of(chain(10, 1), List.of(Losses.of(0, 0, 9)));

    Plan plan =
        Scheme.AUTO.start(problem, new Allowance(2, 2, n -> 3), new SplittableRandom(1)).finish();

    assertThat(plan.parity()).isEqualTo(1);
    assertThat(plan.demand()).hasSize(2).isSortedAccordingTo(Comparator.reverseOrder());
  }

  @Test
  void aRowThatCompletesOneReceiversCodewordAlsoCarriesAPacketForAnother() {
    Losses oneRowShort = new Losses(new int[] {0, 1, 2}, new BitSet(), new int[] {1}, 0, 1);
    Losses served = new Losses(new int[] {7}, new BitSet(), new int[] {0}, 0, 1);
    Codeword sent = new Codeword(new int[] {0, 1, 2, 3, 4}, 200, 10);

    Plan plan =
        plan(
            Scheme.AUTO,
            new Problem(chain(10, 1), List.of(oneRowShort, served), List.of(sent), 100, false),
            1);

    assertThat(plan.repairs()).hasSize(1);
    assertThat(plan.repairs().get(0).codeword()).isZero();
    assertThat(plan.repairs().get(0).packets()).containsExactly(7);
  }

  @Test
  void severalCodewordsCostASmallGroupLittleMoreThanItsWorstReceiversLosses() {
    List<Losses> receivers = randomLosses(8, 1800, 0.05, 0, new Random(6));
    Problem problem = new Problem(chain(30, 60), receivers, List.of(), 700, false);

    Plan plan = plan(Scheme.AUTO, problem, 500);

    int worst = receivers.stream().mapToInt(receiver -> receiver.lost().length).max().orElseThrow();
    assertThat(damageIfAllArrives(problem, plan)).isZero();
    assertThat(plan.parity())
        .isLessThan(worst * 115 / 100)
        .isLessThan(plan(Scheme.TYPE2, problem, 500).parity());
  }

  @Property(tries = 150, seed = "7")
  void everyPlanKeepsToTheAllowanceAndTheCodesLimits(@ForAll Scheme scheme, @ForAll long seed) {
    Random random = new Random(seed);
    DamageModel damage = chain(1 + random.nextInt(40), 1 + random.nextInt(25));
    List<Losses> receivers =
        randomLosses(random.nextInt(40), damage.packets(), random.nextDouble() * 0.6, 0.1, random);
    int maxSpan = 200 + random.nextInt(600);
    int parity = random.nextInt(300);

    Plan plan =
        plan(
            scheme,
            new Problem(damage, receivers, List.of(), maxSpan, random.nextBoolean()),
            parity);

    assertThat(plan.parity()).isLessThanOrEqualTo(parity);
    for (Plan.Repair repair : plan.repairs()) {
      int[] packets = repair.packets();
      assertThat(packets).isNotEmpty().isSorted();
      assertThat(packets.length + repair.parity()).isLessThanOrEqualTo(256);
      assertThat(packets[packets.length - 1] - packets[0]).isLessThan(maxSpan);
    }
  }

  @Test
  void unaskedParityThatCannotCoverAllGoesOverTheMostImportantPackets() {
    Plan plan =
        UnaskedParity.withoutFeedback(
                180,
                () -> chain(30, 6),
                700,
                LossModel.independent(0.1),
                Allowance.of(9),
                new SplittableRandom(1))
            .finish();

    int[] subset = plan.repairs().get(0).packets();
    assertThat(subset.length).isBetween(30, 90);
    assertThat(subset).isEqualTo(IntStream.range(0, subset.length).toArray());
  }
}
