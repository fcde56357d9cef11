package io.mendcast.protocol.message;

import java.util.ArrayList;
import java.util.List;

/** Receivers with about the same loss, and the mean of what they measure. */
public record Cohort(int receivers, Reception mean) {
  /** One for the unmeasured, and one for each step of loss. */
  public static final int KINDS = 14;

  /** Returns at most {@value #KINDS} cohorts that hold the same receivers, by rising loss. */
  public static List<Cohort> merge(Iterable<Cohort> cohorts) {
    double[][] sums = new double[KINDS][4];
    for (Cohort cohort : cohorts) {
      double[] sum = sums[kind(cohort.mean)];
      sum[0] += cohort.receivers;
      sum[1] += cohort.receivers * cohort.mean.loss();
      sum[2] += cohort.receivers * cohort.mean.burst();
      sum[3] += cohort.receivers * cohort.mean.residual();
    }
    List<Cohort> merged = new ArrayList<>();
    int room = Summary.MAX_RECEIVERS;
    for (int kind = 0; kind < KINDS; kind++) {
      double[] sum = sums[kind];
      int receivers = (int) Math.min(room, sum[0]);
      if (receivers > 0) {
        room -= receivers;
        merged.add(
            new Cohort(
                receivers,
                new Reception(kind > 0, sum[1] / sum[0], sum[2] / sum[0], sum[3] / sum[0])));
      }
    }
    return merged;
  }

  /** Steps of loss grow by half, from 0.5%. */
  private static int kind(Reception reception) {
    int kind = reception.measured() ? 1 : 0;
    for (double step = 0.005;
        kind > 0 && kind < KINDS - 1 && reception.loss() > step;
        step *= 1.5) {
      kind++;
    }
    return kind;
  }
}
