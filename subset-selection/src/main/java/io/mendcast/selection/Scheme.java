package io.mendcast.selection;

import io.mendcast.selection.baseline.Resending;
import io.mendcast.selection.baseline.TypeTwo;
import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.Plan;
import io.mendcast.selection.model.Planning;
import io.mendcast.selection.model.Problem;
import io.mendcast.selection.search.BestCandidate;
import io.mendcast.selection.search.Effort;
import io.mendcast.selection.search.SubsetPlanning;
import java.util.Locale;
import java.util.SplittableRandom;

/** The ways to spend a repair budget. */
public enum Scheme {
  /** The best search that fits the time. */
  AUTO,
  /** Tries every subset, and falls back on annealing where there are too many. */
  FULL_SEARCH,
  /** Simulated annealing, from the best prefix or a greedy subset. */
  ANNEALING,
  /** The best run of most important packets. */
  PREFIX,
  /** Baseline: no repair. */
  NONE,
  /** Baseline: the whole budget as parity over all packets, without feedback. */
  FEC,
  /** Baseline: resends lost packets, picked at random. */
  ARQ,
  /** Baseline: resends the packets that remove the most damage. */
  RADIO,
  /** Baseline: as much parity over all packets as the worst receiver needs. */
  TYPE2;

  /** Returns the name that users write, such as {@code full-search}. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Returns whether the scheme chooses subsets, as the baselines do not. */
  public boolean selectsSubsets() {
    return this == AUTO || this == FULL_SEARCH || this == ANNEALING || this == PREFIX;
  }

  /** Returns whether the scheme acts on reports. */
  public boolean usesFeedback() {
    return this != NONE && this != FEC;
  }

  /** Starts to plan one round. */
  public Planning start(Problem problem, Allowance allowance, SplittableRandom random) {
    int parity = allowance.parity();
    return switch (this) {
      case AUTO -> new BestCandidate(problem, allowance, random);
      case FULL_SEARCH -> new SubsetPlanning(Effort.FULL_SEARCH, problem, allowance, random);
      case ANNEALING -> new SubsetPlanning(Effort.ANNEALING, problem, allowance, random);
      case PREFIX -> new SubsetPlanning(Effort.PREFIXES, problem, allowance, random);
      case NONE -> Planning.done(Plan.EMPTY);
      case FEC ->
          Planning.done(
              UnaskedParity.evenly(problem.damage().packets(), problem.maxSpan(), parity));
      case ARQ -> Planning.done(Resending.atRandom(problem, parity, random));
      case RADIO -> Planning.done(Resending.byDamageRemoved(problem, parity));
      case TYPE2 -> Planning.done(TypeTwo.plan(problem, parity));
    };
  }
}
