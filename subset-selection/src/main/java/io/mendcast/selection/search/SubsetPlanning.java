package io.mendcast.selection.search;

import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.Plan;
import io.mendcast.selection.model.Plan.Repair;
import io.mendcast.selection.model.Planning;
import io.mendcast.selection.model.Problem;
import io.mendcast.selection.regions.Region;
import io.mendcast.selection.regions.Regions;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * The search behind {@code auto}, {@code full-search}, {@code annealing} and {@code prefix}.
 *
 * <ol>
 *   <li>Find each region's best choice for every parity count, as if the others were repaired.
 *   <li>Decide how much to send. With several regions that optimism counts frames twice, so some
 *       totals are scored in full instead.
 *   <li>With several regions, search each again beside what the pass before left in the others.
 *   <li>Anneal the choices.
 * </ol>
 */
public final class SubsetPlanning implements Planning {
  private static final int PASSES = 3;

  /** How many totals are scored in full. Later rounds can add what falls between them. */
  private static final int SCORED_TOTALS = 16;

  private final Allowance allowance;
  private final SplittableRandom random;
  private final Problem problem;
  private final SearchContext context;
  private final Effort effort;
  private final List<Region> regions;
  private final Deque<Runnable> slices = new ArrayDeque<>();

  /** Demand is wanted beyond the allowance too, to price the windows to come. */
  private final int horizon;

  private final List<Curve> curves = new ArrayList<>();
  private int pass;
  private int total;
  private List<Choice> best = List.of();
  private double bestDamage = Double.POSITIVE_INFINITY;
  private List<Double> demand = List.of();
  private boolean fellBack;

  public SubsetPlanning(
      Effort effort, Problem problem, Allowance allowance, SplittableRandom random) {
    this.problem = problem;
    this.allowance = allowance;
    this.random = random;
    horizon = 2 * allowance.parity() + 4;
    Regions cutter = new Regions(problem, horizon, problem.sampled());
    cutter.narrowTo(allowance.likely());
    regions = cutter.split();
    context = SearchContext.of(problem, cutter.candidates(), horizon);
    this.effort = problem.sampled() ? Effort.PREFIXES : effort;
    startPass(null);
  }

  @Override
  public boolean step() {
    Runnable slice = slices.poll();
    if (slice != null) {
      slice.run();
    }
    return !slices.isEmpty();
  }

  @Override
  public Plan plan() {
    if (best.isEmpty()) {
      Allocation allocation = allocate();
      settle(allocation, allocation.gains());
    }
    List<Repair> repairs = new ArrayList<>();
    for (Choice choice : best) {
      if (choice.parity() > 0 && choice.gain() > Choice.TOLERANCE) {
        repairs.addAll(choice.block().toRepairs(choice.chosen(), choice.parity()));
      }
    }
    return new Plan(repairs, demand, fellBack);
  }

  /** Returns the damage that the last {@link #plan} is expected to remove. */
  double gain() {
    return best.size() == 1
        ? best.get(0).gain()
        : new Outcome(problem, List.of()).damage() - new Outcome(problem, best).damage();
  }

  private void startPass(@Nullable Outcome before) {
    pass++;
    curves.clear();
    for (Region region : regions) {
      slices.add(() -> curves.add(new Curve(context, region, before)));
    }
    slices.add(this::refineCurves);
  }

  private void refineCurves() {
    if (pass == 1) {
      Allocation allocation = allocate();
      settle(allocation, allocation.gains());
      if (!effort.wantsFullSearch() && new Outcome(problem, best).repairsEverything()) {
        return;
      }
    }
    for (Curve curve : curves) {
      curve.blocks().forEach(block -> refine(curve, block));
    }
    slices.add(pass == 1 ? this::decideTotal : this::endPass);
  }

  private void refine(Curve curve, Block block) {
    boolean exact = effort.searchesFully(block, allowance);
    fellBack |= effort.wantsFullSearch() && !exact;
    if (!exact && !effort.fillsGreedily(block, regions.size())) {
      return;
    }
    int perSlice = exact ? 1 : Math.max(1, Effort.SLICE / Math.max(1, block.losses()));
    for (int first = 1; first <= block.maxParity(); first += perSlice) {
      int from = first;
      int to = Math.min(block.maxParity(), first + perSlice - 1);
      slices.add(
          () -> {
            for (int parity = from; parity <= to; parity++) {
              curve.offer(
                  exact && parity <= allowance.parity()
                      ? FullSearch.best(block, parity)
                      : LocalSearch.greedy(block, parity));
            }
          });
    }
  }

  private void decideTotal() {
    Allocation allocation = allocate();
    if (regions.size() < 2) {
      settle(allocation, allocation.gains());
      endPasses();
      return;
    }
    double[] gains = new double[allocation.gains().maxTotal() + 1];
    double unrepaired = new Outcome(problem, List.of()).damage();
    int affordable = Math.min(allowance.parity(), gains.length - 1);
    int stride = gains.length / SCORED_TOTALS + 1;
    for (int each = 1; each < gains.length; each++) {
      int scored = each;
      if ((each - affordable) % stride == 0) {
        slices.add(() -> gains[scored] = unrepaired - better(allocation, scored).damage());
      }
    }
    slices.add(
        () -> {
          settle(allocation, new Gains(gains));
          endPass();
        });
  }

  private void endPass() {
    Outcome outcome = better(allocate(), total);
    if (outcome.damage() < bestDamage) {
      bestDamage = outcome.damage();
      best = outcome.choices();
    }
    if (total > 0 && pass < PASSES) {
      startPass(outcome);
    } else {
      endPasses();
    }
  }

  private Outcome better(Allocation allocation, int packets) {
    Outcome byGain = new Outcome(problem, allocation.choices(packets));
    Outcome inOrder = new Outcome(problem, allocation.inOrder(packets));
    return inOrder.damage() < byGain.damage() ? inOrder : byGain;
  }

  private void endPasses() {
    for (int region = 0; region < best.size(); region++) {
      Choice start = best.get(region);
      int moves = effort.moves(start.block(), regions.size());
      if (start.parity() > 0 && moves > 0 && !effort.searchesFully(start.block(), allowance)) {
        anneal(new Annealing(start, moves, random), region);
      }
    }
  }

  private void anneal(Annealing annealing, int region) {
    slices.add(
        () -> {
          if (annealing.run(Effort.movesPerSlice(annealing.best().block()))) {
            anneal(annealing, region);
          }
          best.set(region, annealing.best());
        });
  }

  private Allocation allocate() {
    return new Allocation(curves.stream().map(Curve::choices).toList(), horizon);
  }

  private void settle(Allocation allocation, Gains gains) {
    demand = gains.demand();
    total = gains.worthSending(allowance);
    best = allocation.choices(total);
  }
}
