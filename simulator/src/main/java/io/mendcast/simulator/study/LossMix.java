package io.mendcast.simulator.study;

import io.mendcast.selection.loss.LossModel;
import io.mendcast.selection.loss.LossModel.Channel;
import io.mendcast.simulator.NetworkConditions;
import io.mendcast.simulator.report.Measure;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Each receiver's own losses, and on top of them those that all receivers share.
 *
 * @param firstRates the loss rates of the first receivers; the others have the setting's
 * @param trace takes the place of the setting's rate
 */
public record LossMix(List<Double> firstRates, @Nullable LossTrace trace) {
  private static final int NO_RECEIVER = -1;

  NetworkConditions.Loss at(SweepPoint setting) {
    double burst = setting.values().getOrDefault(SweepPoint.BURST, 1.0);
    double sharedRate = setting.values().getOrDefault(SweepPoint.SHARED_LOSS, 0.0);
    return (receiver, seed) -> {
      Channel own = own(setting, burst, receiver).channel(receiver, seed);
      if (sharedRate == 0) {
        return own;
      }
      // Every receiver draws the same sequence, one step for each datagram to the group.
      Channel shared =
          NetworkConditions.Loss.of(new LossModel(sharedRate, burst)).channel(NO_RECEIVER, seed);
      return () -> {
        boolean lostForAll = shared.drops();
        return own.drops() || lostForAll;
      };
    };
  }

  private NetworkConditions.Loss own(SweepPoint setting, double burst, int receiver) {
    if (receiver < firstRates.size()) {
      return NetworkConditions.Loss.of(new LossModel(firstRates.get(receiver), burst));
    }
    return trace != null
        ? trace
        : NetworkConditions.Loss.of(new LossModel(setting.get(Measure.LOSS), burst));
  }
}
