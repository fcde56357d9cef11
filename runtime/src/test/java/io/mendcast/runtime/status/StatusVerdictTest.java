package io.mendcast.runtime.status;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.mendcast.runtime.channel.ChannelTotals;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.view.SenderStats;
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

  @Test
  void saysWhyOldReceiversFailEvenIfAllOthersAreWell() {
    StatusVerdict verdict = judge(0.25, 0, 0, 0, compactTotals(0, 2));
    assertThat(verdict.level()).isEqualTo(StatusVerdict.Level.WARNING);
    assertThat(verdict.text()).startsWith("2 receivers play nothing").endsWith("turn compact off.");
  }

  @Test
  void advisesLessBudgetByWhatCompactionSaves() {
    double plain = judge(0.02, 0.05, 0.05, 0.02).neededBudget();
    assertThat(judge(0.02, 0.05, 0.05, 0.02, compactTotals(40, 0)).neededBudget())
        .isBetween(plain - 0.051, plain - 0.039);
  }

  /** Returns the totals of a sender whose source would have taken 1,000 bytes. */
  private static ChannelTotals compactTotals(long savedBytes, long oldReceivers) {
    ObjectNode fields =
        StatusJson.MAPPER
            .createObjectNode()
            .put("source_bytes", 1000 - savedBytes)
            .put("input_bytes_saved", savedBytes)
            .put("old_receivers", oldReceivers);
    return new ChannelTotals(StatusJson.MAPPER.convertValue(fields, SenderStats.class), null, null);
  }

  private static StatusVerdict judge(
      double budget, double loss, double worstLoss, double residual) {
    return judge(budget, loss, worstLoss, residual, null);
  }

  private static StatusVerdict judge(
      double budget, double loss, double worstLoss, double residual, ChannelTotals totals) {
    SenderView view =
        new SenderView(
            SenderSettings.builder(new InetSocketAddress("239.255.77.4", 5000))
                .repairBudget(budget)
                .build(),
            PathStatusTest.WIRE,
            null,
            true,
            LossModel.independent(loss),
            Duration.ofMillis(2),
            List.of(
                new SenderView.Peer(1, null, false, 1, worstLoss, residual, null, Duration.ZERO)),
            List.of(),
            List.of(),
            List.of(),
            null,
            false);
    return StatusVerdict.of(
        new ChannelStatus.Figures(2e6, 8L, null, loss, residual, budget, budget, 0.0, 0.0),
        totals,
        view);
  }
}
