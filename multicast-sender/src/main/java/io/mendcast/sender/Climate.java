package io.mendcast.sender;

import io.mendcast.protocol.Reception;
import io.mendcast.selection.LossModel;
import java.util.Comparator;
import java.util.List;

/**
 * The losses that the audience measures, in a few figures.
 *
 * @param receivers how many have measured; if none, the other figures are 0
 * @param typical the median receiver's loss
 * @param bad the loss of the worst receiver that is not far beyond the others
 * @param meanResidual the mean share of packets left out
 */
record Climate(int receivers, LossModel typical, LossModel bad, double meanResidual) {
  static final Climate UNKNOWN =
      new Climate(0, LossModel.independent(0), LossModel.independent(0), 0);

  static Climate of(List<Reception> receptions) {
    List<Reception> sorted =
        receptions.stream()
            .filter(Reception::measured)
            .sorted(Comparator.comparingDouble(Reception::loss))
            .toList();
    if (sorted.isEmpty()) {
      return UNKNOWN;
    }
    double median = sorted.get((sorted.size() - 1) / 2).loss();
    double bad =
        sorted.stream()
            .mapToDouble(Reception::loss)
            .filter(loss -> loss <= 3 * median + 0.1)
            .max()
            .orElse(median);
    double burst =
        sorted.stream().mapToDouble(Reception::burst).sorted().toArray()[(sorted.size() - 1) / 2];
    double residual = sorted.stream().mapToDouble(Reception::residual).average().orElse(0);
    return new Climate(
        sorted.size(), new LossModel(median, burst), new LossModel(bad, burst), residual);
  }

  /**
   * Returns how much a receiver's damage counts. One that loses far more than both the budget and
   * its peers would soak up parity to little effect, so it counts for less, and gets what is left.
   */
  double weight(Reception reception, Objective objective, double budget) {
    double bearable =
        Math.max(2 * typical.rate() + 0.02, budget) * (objective == Objective.WORST ? 2 : 1);
    double weight = reception.loss() <= bearable ? 1 : Math.pow(bearable / reception.loss(), 3);
    if (objective == Objective.WORST) {
      double lag = (reception.residual() + 0.001) / (meanResidual + 0.001);
      weight *= Math.max(0.1, Math.min(10, lag * lag));
    }
    return weight;
  }
}
