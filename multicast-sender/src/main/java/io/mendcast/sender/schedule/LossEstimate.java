package io.mendcast.sender.schedule;

import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.message.Reception;
import io.mendcast.selection.UnaskedParity.Group;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.Objective;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * The losses that the audience measures, in a few figures.
 *
 * @param receivers how many have measured; if none, the other figures are 0
 * @param typical the mean loss, but for receivers far beyond the others
 * @param bad the loss of the worst of those
 * @param meanResidual the mean share of packets left out
 * @param groups all of them, by rising loss
 */
public record LossEstimate(
    int receivers,
    LossModel typical,
    LossModel bad,
    double meanLoss,
    double meanResidual,
    List<Group> groups) {
  /**
   * From this many receivers on, some always lose parity, and a short budget cannot make it all up.
   */
  public static final int LARGE_GROUP = 24;

  static final LossEstimate UNKNOWN =
      new LossEstimate(0, LossModel.independent(0), LossModel.independent(0), 0, 0, List.of());

  /** Takes cohorts by rising loss. */
  public static LossEstimate of(List<Cohort> cohorts) {
    List<Cohort> measured = cohorts.stream().filter(cohort -> cohort.mean().measured()).toList();
    int receivers = measured.stream().mapToInt(Cohort::receivers).sum();
    if (receivers == 0) {
      return UNKNOWN;
    }
    int middle = 0;
    for (int below = measured.get(0).receivers();
        2L * below < receivers;
        below += measured.get(middle).receivers()) {
      middle++;
    }
    double median = measured.get(middle).mean().loss();
    List<Cohort> ordinary =
        measured.stream().filter(cohort -> cohort.mean().loss() <= 3 * median + 0.1).toList();
    double burst = mean(ordinary, Reception::burst);
    LossModel bad = new LossModel(ordinary.get(ordinary.size() - 1).mean().loss(), burst);
    return new LossEstimate(
        receivers,
        new LossModel(mean(ordinary, Reception::loss), burst),
        bad,
        mean(measured, Reception::loss),
        mean(measured, Reception::residual),
        measured.stream()
            .map(
                each ->
                    new Group(
                        each.receivers(), new LossModel(each.mean().loss(), each.mean().burst())))
            .toList());
  }

  private static double mean(List<Cohort> cohorts, ToDoubleFunction<Reception> figure) {
    double sum =
        cohorts.stream()
            .mapToDouble(cohort -> cohort.receivers() * figure.applyAsDouble(cohort.mean()))
            .sum();
    return sum / cohorts.stream().mapToInt(Cohort::receivers).sum();
  }

  /**
   * Returns how much a receiver's damage counts. One that loses far more than both the budget and
   * its peers would use up parity to little effect, so it counts for less, and gets what is left.
   */
  public double weight(Reception reception, Objective objective, double budget) {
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
