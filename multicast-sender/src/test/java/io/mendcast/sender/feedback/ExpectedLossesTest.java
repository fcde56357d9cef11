package io.mendcast.sender.feedback;

import static io.mendcast.sender.Samples.report;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Poll;
import io.mendcast.sender.Samples;
import io.mendcast.sender.egress.SentCodeword;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.Scope;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ExpectedLossesTest {
  private static final Scope SCOPE = new Scope(0, 0, 30);

  private final PacketLog log = Samples.sentClip().log();
  private final ExpectedLosses expected = new ExpectedLosses(log);

  @Test
  void aCodewordMendsAReceiverOnceItHasARowForEachOfItsLosses() {
    SentCodeword codeword = new SentCodeword(1, new long[] {3, 4, 5}, log);
    expected.reset(List.of(report(1, 3), report(2, 3, 4, 9)));

    expected.handleRow(codeword);
    assertThat(expected.announce(SCOPE)).containsExactly(Poll.Expected.of(2, 3));

    expected.handleRow(codeword);
    assertThat(expected.announce(SCOPE)).containsExactly(Poll.Expected.of(2, 1));
    assertThat(expected.reports().get(0).lack().lost().stream()).containsExactly(9);
  }

  @Test
  void lossesThatArePastRepairAndReceiversThatSpokeAreLeftOut() {
    expected.reset(List.of(report(1, 3), report(2, 3, 20), report(3, 20)));
    expected.remove(3);

    assertThat(expected.announce(new Scope(0, 10, 30))).containsExactly(Poll.Expected.of(2, 1));
  }

  @Test
  void aPollNamesNoMoreThanItHasRoomForAndNobodyFromASample() {
    expected.reset(IntStream.range(0, 99).<Feedback>mapToObj(id -> report(id, 3)).toList());
    assertThat(expected.announce(SCOPE)).hasSize(Poll.MAX_EXPECTED);

    expected.reset(List.of(report(1, 0.05, 0.1, new int[] {3})));
    assertThat(expected.announce(SCOPE)).isEmpty();
  }
}
