package io.mendcast.runtime.diagnosis;

import static io.mendcast.runtime.diagnosis.Staged.peer;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.sender.view.SenderView.BudgetAdvice;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class DeliveryDiagnosisTest {
  private final Staged sender = Staged.sender();
  private long repairBytes;
  private long unicastBytes;

  @Test
  void aGoodSecondDoesNotEndAWarningButTenDoWhileReceiversFiguresStillFade() {
    sender.settings.latency(Duration.ofMillis(100));
    sender.totals.put("meanResidualLoss", 0.003);
    sender.receivers = List.of(peer("garden", 0.33, 0.009, Duration.ZERO));
    sender.framesIntact = 0.95;
    sender.after(2);
    sender.framesIntact = 1.0;

    assertThat(sender.after(8).text()).contains("most at garden");
    assertThat(sender.after(2).level()).isEqualTo(Level.GOOD);
  }

  @Test
  void saysHowToRaiseALatencyThatIsAutomatic() {
    sender.totals.put("meanResidualLoss", 0.003);
    sender.fewRounds = true;
    assertThat(sender.after(2).text()).endsWith("too little time for repair; raise it.");

    sender.settings.autoLatency();

    assertThat(sender.after(1).text()).endsWith("give a longer one as --latency.");
  }

  @Test
  void aMissingLaneIsNotBlamedOnTheBudget() {
    sender.settings.encodedRate(2e6).splitLanes(2);
    sender.totals.put("meanResidualLoss", 0.48);
    sender.advice = new BudgetAdvice(3.3, peer("garden", 0.48, 0.48, Duration.ZERO), 0.48, 1);

    assertThat(sender.after(2).text()).contains("one lane").doesNotContain("too small");
  }

  @Test
  void aBudgetThatTopUpsLeaveUnusedIsNotTooSmall() {
    sender.totals.put("meanResidualLoss", 0.003);
    sender.advice = new BudgetAdvice(0.7, peer("garden", 0.33, 0.009, Duration.ZERO), 0.33, 1);

    Diagnosis unused = afterSpending(0.08, 0.43);
    Diagnosis usedUp = afterSpending(0.25, 0.3);

    assertThat(unused.mainCauses()).containsExactly(Cause.LOSS);
    assertThat(unused.neededBudget()).isNull();
    assertThat(usedUp.neededBudget()).isEqualTo(0.7);
  }

  @Test
  void aLargeAudienceIsNotCalledWholeWithoutSayingWhatIsUnknown() {
    sender.totals.put("receivers", 100);
    assertThat(sender.after(2).text()).isEqualTo("The receivers get the whole picture.");

    sender.totals.put("receivers", 101);

    assertThat(sender.after(1).text()).contains("that are heard", "cut off is not noticed");
  }

  /** Takes shares of the staged stream's 250 kB a second. */
  private Diagnosis afterSpending(double parity, double topUps) {
    for (int second = 0; ; second++) {
      repairBytes += Math.round(parity * 250_000);
      unicastBytes += Math.round(topUps * 250_000);
      sender.totals.put("repairBytes", repairBytes);
      sender.totals.put("unicastBytes", unicastBytes);
      Diagnosis diagnosis = sender.after(1);
      if (second == 11) {
        return diagnosis;
      }
    }
  }
}
