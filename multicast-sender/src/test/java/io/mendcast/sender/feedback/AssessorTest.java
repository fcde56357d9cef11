package io.mendcast.sender.feedback;

import static io.mendcast.sender.Samples.report;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.mendcast.codec.frames.Frame;
import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Lack;
import io.mendcast.sender.Parts;
import io.mendcast.sender.Samples;
import io.mendcast.sender.damage.DamageRecord;
import io.mendcast.sender.stream.Scope;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AssessorTest {
  private final Samples.Sent sent = Samples.sentClip();
  private final Parts parts = new Parts(Samples.settings(), sent);
  private final DamageRecord damage = parts.damage;
  private final Assessor assessor =
      new Assessor(sent.log(), parts.spending, parts.conditions, damage);

  @Test
  void lossesThatArePastRepairAreRecordedAndTheOthersPassedOn() {
    Frame first = sent.inOrder().get(0);
    Scope scope = new Scope(0, 20, 30);

    OpenLosses open =
        assessor.assess(List.of(report(1, (int) first.firstPacket(), 22, 29, 30)), scope, 0);

    assertThat(damage.confirmedLosses(1)).containsExactly(first.id());
    assertThat(open.receivers().get(0).lost()).containsExactly(2, 9);
    assertThat(open.sampled()).isFalse();
  }

  @Test
  void aHugeGroupIsCutDownToASampleThatStandsForAllOfIt() {
    List<Feedback> answers =
        IntStream.range(0, 3000).<Feedback>mapToObj(receiver -> report(receiver, 25)).toList();

    OpenLosses open = assessor.assess(answers, new Scope(0, 20, 30), 0);

    assertThat(open.receivers()).hasSize(LossSample.MAX_PATTERNS);
    assertThat(open.sampled()).isTrue();
    assertThat(open.lacking()).isCloseTo(3000, within(1e-6));
  }

  @Test
  void aBacklogTooLongForOnePlanIsTakenFromItsOldestLoss() {
    while (sent.log().end() < 20_000) {
      Samples.send(sent.log(), 0);
    }

    OpenLosses open =
        assessor.assess(List.of(report(1, 900), report(2, 50, 500)), new Scope(0, 100, 20_000), 0);

    assertThat(open.scope()).isEqualTo(new Scope(0, 500, 500 + Lack.MAX_SPAN));
  }
}
