package io.mendcast.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.view.SenderStats;
import io.mendcast.sender.view.SenderView;
import io.mendcast.sender.view.SenderView.BudgetAdvice;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds the advice to what happens once it is followed. */
class BudgetAdviceTest {
  private SenderSettings.Builder settings;
  private LiveRig live;
  private LiveRig.Watcher worst;

  @ParameterizedTest
  @CsvSource({"300, 0.33, 1, 0.25, 0.95", "150, 0.1, 4, 0.05, 0.99"})
  void staysPutWhileTheEncodersRateSwingsAndIsEnoughButNotFarMore(
      int latencyMillis, double loss, int receivers, double budget, double whole) {
    start(latencyMillis, budget, loss, receivers);
    List<BudgetAdvice> advice = new ArrayList<>();
    for (int second = 8; second < 24; second++) {
      live.encoder.demand = second % 6 < 3 ? 500_000 : 1_500_000;
      live.runUntil(second);
      advice.add(view().advice());
    }

    BudgetAdvice last = advice.get(advice.size() - 1);
    assertThat(advice).doesNotContainNull().map(BudgetAdvice::budget).containsOnly(last.budget());
    assertThat(last.loss()).isBetween(0.75 * loss, 1.25 * loss);
    assertThat(last.receivers()).isBetween(receivers / 2L, (long) receivers);

    live.rig.sender().reconfigure(settings.repairBudget(last.budget()).build());
    SenderStats before = live.rig.sender().stats();
    for (int second = 24; second <= 36; second++) {
      assertThat(view().advice()).isNull();
      live.runUntil(second);
    }
    SenderStats after = live.rig.sender().stats();
    double repairBytes = (double) (after.repairBytes() - before.repairBytes());
    assertThat(repairBytes / (double) (after.sourceBytes() - before.sourceBytes()))
        .isGreaterThan(last.budget() / 2);
    assertThat(worst.wholeShare(26, 35)).isGreaterThan(whole);
  }

  @Test
  void blamesTheLatencyAndNotABudgetThatIsNotUsedUp() {
    start(100, 1, 0.33, 1);
    live.runUntil(10);

    assertThat(worst.wholeShare(2, 9)).isLessThan(1);
    assertThat(view().advice()).isNull();
    assertThat(view().fewRounds()).isTrue();
  }

  private void start(int latencyMillis, double budget, double loss, int receivers) {
    settings = LiveRig.settings().latency(Duration.ofMillis(latencyMillis)).repairBudget(budget);
    live = new LiveRig(settings, 1);
    live.encoder.demand = 1_000_000;
    live.addReceiver();
    live.addReceiver().losing(LossModel.independent(0.03));
    for (int i = 0; i < receivers; i++) {
      worst = live.addReceiver().losing(LossModel.independent(loss));
    }
  }

  private SenderView view() {
    return live.rig.sender().view(live.now());
  }
}
