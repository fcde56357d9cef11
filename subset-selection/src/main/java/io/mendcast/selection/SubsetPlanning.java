package io.mendcast.selection;

import io.mendcast.selection.Plan.Repair;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The search behind {@code auto}, {@code full-search}, {@code annealing} and {@code prefix}.
 *
 * <p>It finds each region's best choice for every parity count, shares the allowance among the
 * regions, and polishes the choices. The first pass values each region as if the others were fully
 * repaired; further passes value it beside what the pass before left there. Work is counted in
 * operations, not time, so that a seed gives the same plan on any machine.
 */
final class SubsetPlanning implements Planning {
  private static final int PASSES = Integer.getInteger("passes", 3);

  /** Rescorings of one receiver in one slice: some tenths of a millisecond. */
  private static final int SLICE_WORK = 4_000;

  /** Rescorings for the greedy choices of one pass, and again for annealing. */
  private static final int AUTO_WORK = Integer.getInteger("work", 40_000);

  /** When annealing is asked for by name it may take longer, to serve larger groups. */
  private static final int ANNEALING_WORK = 400_000;

  /** The chapter's number of moves. */
  private static final int MAX_MOVES = 3_000;

  /** Look-ups for a full search: about 13 candidates in {@code auto}, and 19 if asked by name. */
  private static final double AUTO_LOOKUPS = 30_000;

  private static final double FULL_SEARCH_LOOKUPS = 2_000_000;

  private final Scheme scheme;
  private final Allowance allowance;
  private final SplittableRandom random;
  private final Setting setting;
  private final List<Region> regions;
  private final Deque<Runnable> slices = new ArrayDeque<>();

  private final List<Block> blocks = new ArrayList<>();
  private final List<List<Choice>> curves = new ArrayList<>();
  private int pass;
  private int total;
  private List<Choice> best = new ArrayList<>();
  private double bestDamage = Double.POSITIVE_INFINITY;
  private List<Double> demand = List.of();
  private boolean fellBack;

  SubsetPlanning(Scheme scheme, Problem problem, Allowance allowance, SplittableRandom random) {
    this.scheme = scheme;
    this.allowance = allowance;
    this.random = random;
    // Demand is wanted beyond the allowance too, to price the windows to come.
    int horizon = 2 * allowance.parity() + 4;
    Regions cutter = new Regions(problem, horizon, problem.sampled());
    regions = cutter.split();
    setting = Setting.of(problem, cutter.candidates(), horizon);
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
    List<Choice> choices = best.isEmpty() ? allocateFirstPass() : best;
    List<Repair> repairs = new ArrayList<>();
    for (Choice choice : choices) {
      if (choice.parity() > 0 && choice.gain() > Choice.TOLERANCE) {
        repairs.add(choice.block().toRepair(choice.chosen(), choice.parity()));
      }
    }
    return new Plan(repairs, demand, fellBack);
  }

  private void startPass(@Nullable Outcome before) {
    pass++;
    blocks.clear();
    curves.clear();
    for (Region region : regions) {
      slices.add(() -> searchPrefixes(region, before));
    }
    slices.add(this::refineCurves);
  }

  private void searchPrefixes(Region region, @Nullable Outcome before) {
    Problem problem = setting.problem();
    IntFunction<long[]> background =
        receiver -> {
          long[] frames = problem.damage().toWords(problem.receivers().get(receiver).damaged());
          if (before != null) {
            before.addDamageOutside(region, receiver, frames);
          }
          return frames;
        };
    List<Choice> curve = new ArrayList<>();
    curves.add(curve);
    List<Integer> codewords = new ArrayList<>(List.of(Repair.NEW));
    codewords.addAll(region.codewords());
    for (int codeword : codewords) {
      Block block = new Block(setting, region, codeword, background);
      blocks.add(block);
      PrefixSearch.curve(block).forEach(choice -> offer(curve, choice));
    }
  }

  private void refineCurves() {
    if (pass == 1) {
      List<Choice> choices = allocateFirstPass();
      if (new Outcome(setting.problem(), choices).repairsEverything()) {
        best = choices;
        return;
      }
    }
    int next = 0;
    for (int region = 0; region < regions.size(); region++) {
      for (int i = 0; i <= regions.get(region).codewords().size(); i++) {
        refine(blocks.get(next++), curves.get(region));
      }
    }
    slices.add(this::endPass);
  }

  private void refine(Block block, List<Choice> curve) {
    int counts = block.maxParity();
    boolean exact = isExact(block);
    fellBack |= scheme == Scheme.FULL_SEARCH && !exact;
    if (!exact && (long) block.losses() * counts > workLimit() / blocks.size()) {
      return;
    }
    int perSlice = exact ? 1 : Math.max(1, SLICE_WORK / Math.max(1, block.losses()));
    for (int first = 1; first <= counts; first += perSlice) {
      int from = first;
      int to = Math.min(counts, first + perSlice - 1);
      slices.add(
          () -> {
            for (int parity = from; parity <= to; parity++) {
              offer(
                  curve,
                  exact && parity <= allowance.parity()
                      ? FullSearch.best(block, parity)
                      : Walk.greedy(block, parity));
            }
          });
    }
  }

  private void endPass() {
    List<Choice> choices =
        pass == 1 ? allocateFirstPass() : new Allocation(curves, total).choices(total);
    Outcome outcome = new Outcome(setting.problem(), choices);
    if (outcome.damage() < bestDamage) {
      bestDamage = outcome.damage();
      best = choices;
    }
    if (regions.size() > 1 && total > 0 && pass < PASSES) {
      startPass(outcome);
    } else {
      IntStream.range(0, best.size()).forEach(this::anneal);
    }
  }

  private List<Choice> allocateFirstPass() {
    Allocation allocation = new Allocation(curves, 2 * allowance.parity() + 4);
    demand = allocation.demand();
    total = allocation.worthSending(allowance);
    return allocation.choices(total);
  }

  private void anneal(int region) {
    Choice start = best.get(region);
    Block block = start.block();
    // A move flips up to two candidates, and mostly back again.
    int workPerMove = 3 * Math.max(1, block.losses() / Math.max(1, block.candidates()));
    int moves = Math.min(MAX_MOVES, workLimit() / regions.size() / workPerMove);
    if (start.parity() > 0 && !isExact(block) && moves >= 2 * block.candidates()) {
      continueAnnealing(
          new Annealing(start, moves, random), Math.max(1, SLICE_WORK / workPerMove), region);
    }
  }

  private void continueAnnealing(Annealing annealing, int moves, int region) {
    slices.add(
        () -> {
          if (annealing.run(moves)) {
            continueAnnealing(annealing, moves, region);
          }
          best.set(region, annealing.best());
        });
  }

  private boolean isExact(Block block) {
    double limit =
        switch (scheme) {
          case AUTO -> AUTO_LOOKUPS;
          case FULL_SEARCH -> FULL_SEARCH_LOOKUPS;
          default -> 0;
        };
    int counts = Math.min(block.maxParity(), allowance.parity());
    return !setting.problem().sampled() && FullSearch.work(block) * counts < limit * 2;
  }

  private int workLimit() {
    if (scheme == Scheme.PREFIX || setting.problem().sampled()) {
      return 0;
    }
    return scheme == Scheme.AUTO ? AUTO_WORK : ANNEALING_WORK;
  }

  private static void offer(List<Choice> curve, Choice choice) {
    if (choice.parity() == curve.size()) {
      curve.add(choice);
    } else {
      curve.set(choice.parity(), curve.get(choice.parity()).orBetter(choice));
    }
  }
}
