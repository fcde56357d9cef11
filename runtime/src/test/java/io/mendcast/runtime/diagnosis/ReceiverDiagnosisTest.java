package io.mendcast.runtime.diagnosis;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.wire.Rejection.Reason;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ReceiverDiagnosisTest {
  private final Staged receiver = Staged.receiver();

  @Test
  void tellsASilentInputFromASilentSenderAndFromAnEnd() {
    assertThat(receiver.after(5).text()).isEqualTo("The stream is whole.");
    receiver.senderHasPackets = false;
    receiver.putsOut = false;
    assertThat(receiver.after(4).mainCauses()).containsExactly(Cause.SENDER_IDLE);
    receiver.heard = false;
    assertThat(receiver.after(4).mainCauses()).containsExactly(Cause.NO_SENDER);
    receiver.ended = true;

    assertThat(receiver.after(60).mainCauses()).containsExactly(Cause.ENDED);
    assertThat(receiver.logged).hasSize(2).noneMatch(line -> line.startsWith("hearing"));
  }

  @ParameterizedTest
  @EnumSource(names = {"SEALED", "NOT_SEALED", "OTHER_KEY"})
  void blamesTheKeyAloneAndLogsItOnce(Reason reason) {
    for (Staged staged : List.of(receiver, Staged.proxy())) {
      staged.heard = false;
      staged.putsOut = false;
      staged.rejections = List.of(reason);

      assertThat(staged.after(200).mainCauses()).containsExactly(Cause.WRONG_KEY);
      assertThat(staged.logged).singleElement().asString().contains("--key-file");
    }
  }

  @Test
  void junkIsMentionedButDoesNotSpoilAWholeStream() {
    receiver.rejections = List.of(Reason.STRAY);

    assertThat(receiver.after(5).level()).isEqualTo(Level.GOOD);
    assertThat(receiver.after(1).text()).contains("is whole", "not Mendcast's");
  }

  @Test
  void waitsOutTheLatencyBeforeItCallsAnEmptyOutputAProblem() {
    receiver.latencyMillis = 30_000;
    receiver.putsOut = false;

    assertThat(receiver.after(30).level()).isEqualTo(Level.WAITING);
    assertThat(receiver.after(5).mainCauses()).containsExactly(Cause.STALLED);
  }

  @Test
  void aLimitIsAProblemWhileItsCounterRises() {
    receiver.after(5);
    receiver.totals.put("packetsPlayedEarly", 40);

    assertThat(receiver.after(1).text())
        .contains("played early (40 lately)")
        .doesNotContain("whole");
    assertThat(receiver.after(11).level()).isEqualTo(Level.GOOD);
  }

  @Test
  void aRecordingThatHasFailedStaysAProblemHoweverMuchIsLoggedAfterIt() {
    receiver.log("io.mendcast.runtime.recording.Recorder", true, "the disk is full");
    for (int i = 0; i < 100; i++) {
      receiver.log("other", false, "something else");
    }

    ChannelStatus status = receiver.statusAfter(100);

    assertThat(status.diagnosis().text()).isEqualTo("The disk is full.");
    assertThat(status.log()).hasSize(20);
  }
}
