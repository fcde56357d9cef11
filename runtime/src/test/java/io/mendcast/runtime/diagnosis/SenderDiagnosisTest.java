package io.mendcast.runtime.diagnosis;

import static io.mendcast.runtime.diagnosis.Staged.peer;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.sender.view.SenderView.BudgetAdvice;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class SenderDiagnosisTest {
  private final Staged sender = Staged.sender();

  @Test
  void aDeadInputIsAProblemThoughPacketsStillLeave() {
    assertThat(sender.after(5).level()).isEqualTo(Level.GOOD);
    sender.heard = false;

    assertThat(sender.after(3).mainCauses()).containsExactly(Cause.INPUT_SILENT);
    assertThat(sender.after(9).text()).startsWith("Nothing heard from the source for 12 s");
    sender.heard = true;
    assertThat(sender.after(1).level()).isEqualTo(Level.GOOD);
    assertThat(sender.logged)
        .containsExactly(
            "nothing heard from the source for 3 s; check that its source runs and sends there",
            "hearing the source now");
  }

  @Test
  void givesTheInputsOwnReasonButNotAnOldWarning() {
    sender.log("io.mendcast.input.SourceReader", false, "it was late once");
    sender.after(20);
    sender.heard = false;
    assertThat(sender.after(4).text()).doesNotContain("late once");

    sender.log("io.mendcast.input.SourceReader", false, "http://a:secret@b/ answers 404");

    assertThat(sender.after(1).text()).contains("answers 404").doesNotContain("secret");
  }

  @Test
  void anInputThatTurnsToPaddingIsAProblemButNotOneThatWasNeverReadable() {
    sender.packets = "---";
    assertThat(sender.after(10).level()).isEqualTo(Level.GOOD);
    sender.packets = "IP-";
    sender.after(1);
    sender.packets = "---";

    assertThat(sender.after(3).mainCauses()).containsExactly(Cause.INPUT_BLANK);
  }

  @Test
  void aLinkThatIsDownIsAProblemBeforeAnyReceiverIsMissed() {
    sender.linkProblem = "eth0 is down";

    assertThat(sender.after(2).text()).isEqualTo("The interface eth0 is down.");
  }

  @Test
  void aFileThatHasEndedIsNotSilent() {
    sender.after(5);
    sender.heard = false;
    sender.ended = true;

    assertThat(sender.after(20).mainCauses()).containsExactly(Cause.ENDED);
    assertThat(sender.logged).isEmpty();
  }

  @Test
  void anInputFromWhichNothingIsSentBecomesAProblem() {
    sender.putsOut = false;

    assertThat(sender.after(5).level()).isEqualTo(Level.WAITING);
    assertThat(sender.after(5).mainCauses()).containsExactly(Cause.STALLED);
  }

  @Test
  void aReceiverThatIsGoneIsAWarningAtFirstAndThenStaysListed() {
    sender.gone = List.of(peer("hall", 0, 0, Duration.ofSeconds(12)));
    assertThat(sender.after(2).level()).isEqualTo(Level.WARNING);
    assertThat(sender.after(1).text())
        .isEqualTo("Gone without a goodbye: hall (not heard for 12 s).");

    sender.gone = List.of(peer("hall", 0, 0, Duration.ofMinutes(30)));

    assertThat(sender.after(1).level()).isEqualTo(Level.GOOD);
    assertThat(sender.after(1).text()).contains("that are heard", "hall (not heard for 30 min)");
  }

  @Test
  void namesTheReceiverThatTheBudgetIsSizedFor() {
    sender.settings.repairBudget(0.25);
    sender.totals.put("meanResidualLoss", 0.02);
    sender.advice = new BudgetAdvice(0.7, peer("garden", 0.3, 0.1, Duration.ZERO), 0.33, 1);

    Diagnosis diagnosis = sender.after(2);

    assertThat(diagnosis.text())
        .isEqualTo(
            "The repair budget of 25% is too small for garden, which loses 33%. About 70% would do.");
    assertThat(diagnosis.neededBudget()).isEqualTo(0.7);
  }

  @Test
  void theMeanOfManyDoesNotHideOneBrokenLink() {
    sender.totals.put("meanResidualLoss", 0.00009);
    sender.receivers = List.of(peer("shed", 0.9, 0.8, Duration.ZERO));

    assertThat(sender.after(2).text()).startsWith("Most packets are lost on the way to shed.");
  }

  @Test
  void saysWhyOldReceiversFailEvenIfAllOthersAreWell() {
    sender.totals.put("oldReceivers", 2);

    assertThat(sender.after(2).text())
        .startsWith("2 receivers play nothing")
        .endsWith("turn compact off.");
  }
}
