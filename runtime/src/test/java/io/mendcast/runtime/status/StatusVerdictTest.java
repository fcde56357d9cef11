package io.mendcast.runtime.status;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.view.SenderView;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class StatusVerdictTest {
  @Test
  void advisesABudgetWithWhichItNoLongerBlamesTheBudget() {
    StatusVerdict tooSmall = judge(0.05, 0.05, 0.05, 0.02);
    assertThat(tooSmall.text()).startsWith("The repair budget of 5% is too small for 8 receivers");
    assertThat(tooSmall.neededBudget()).isBetween(0.08, 0.2);
    assertThat(judge(tooSmall.neededBudget(), 0.05, 0.05, 0.02).neededBudget()).isNull();
  }

  @Test
  void saysWhenOnlyTheWorstReceiverNeedsMore() {
    StatusVerdict verdict = judge(0.15, 0.01, 0.3, 0.02);
    assertThat(verdict.text()).contains("the worst receiver, which loses 30%");
    assertThat(verdict.neededBudget()).isGreaterThan(0.3 / 0.7);
  }

  @Test
  void advisesNothingWhileAllIsRepairedOrTheLinkIsBroken() {
    assertThat(judge(0.05, 0.05, 0.05, 0).level()).isEqualTo(StatusVerdict.Level.GOOD);
    assertThat(judge(0.05, 1, 1, 1).text()).startsWith("Most packets are lost");
  }

  private static StatusVerdict judge(
      double budget, double loss, double worstLoss, double residual) {
    SenderView view =
        new SenderView(
            SenderSettings.builder(new InetSocketAddress("239.255.77.4", 5000))
                .repairBudget(budget)
                .build(),
            null,
            true,
            LossModel.independent(loss),
            Duration.ofMillis(2),
            List.of(new SenderView.Peer(1, null, false, 1, worstLoss, residual)),
            List.of(),
            List.of());
    return StatusVerdict.of(
        new ChannelStatus.Figures(2e6, 8L, null, loss, residual, budget, budget), null, view);
  }
}
