package io.mendcast.sender.feedback;

import static io.mendcast.sender.Samples.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.sender.Samples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReportThinningTest {
  private static final double SHARE = 0.1;
  private static final int WINDOW_BYTES = 250_000;
  private static final int REPORT_BYTES = 72;
  private static final int HEADER_BYTES = 28;

  /** The first windows show how large the group is, and may overshoot. */
  private static final int SETTLING_WINDOWS = 6;

  private final Roster roster = new Roster();
  private final ReportThinning thinning = new ReportThinning(SHARE, roster);
  private final Random random = new Random(1);
  private long nowNanos;

  @Test
  void theFirstPollDrawsFewAnswersEvenFromAHugeGroup() {
    assertThat(10_000 * thinning.next(false).news()).isLessThan(50);
    assertThat(thinning.isWidening()).isTrue();
  }

  @Test
  void aSmallGroupIsNeverThinned() {
    double[] losses = losses(8);
    findAudience(losses);

    for (int window = 0; window < 20; window++) {
      assertThat(window(losses)).hasSize(8);
      assertThat(thinning.isThinned()).isFalse();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1000, 10_000})
  void onceItsSizeIsKnownALargeGroupsReportsKeepToTheirShare(int receivers) {
    double[] losses = losses(receivers);
    findAudience(losses);
    for (int window = 0; window < SETTLING_WINDOWS; window++) {
      window(losses);
    }
    int reports = 0;
    for (int window = 0; window < 20; window++) {
      reports += window(losses).size();
    }

    assertThat(reports * (REPORT_BYTES + HEADER_BYTES) / (20.0 * WINDOW_BYTES))
        .isBetween(0.8 * SHARE, 1.05 * SHARE);
  }

  @Test
  void theReceiverWithTheWorstLinkIsAlwaysHeard() {
    double[] losses = losses(2000);
    losses[7] = 0.3;
    findAudience(losses);
    roster.heard(Samples.report(7, 0.3, 1, new int[0]), nowNanos);

    for (int window = 0; window < 10; window++) {
      assertThat(window(losses)).contains(7).hasSizeLessThan(1000);
    }
  }

  private static double[] losses(int receivers) {
    double[] losses = new double[receivers];
    Arrays.fill(losses, 0.05);
    return losses;
  }

  /** Runs the first polls, which all receivers have news for. */
  private void findAudience(double[] losses) {
    do {
      double share = thinning.next(false).news();
      for (int receiver = 0; receiver < losses.length; receiver++) {
        answer(Samples.report(receiver, losses[receiver], share, new int[0]));
      }
    } while (thinning.isWidening());
  }

  /** Runs a window with one poll, in which all lack a packet. Returns those who answered. */
  private List<Integer> window(double[] losses) {
    thinning.earn(WINDOW_BYTES);
    nowNanos += SECOND;
    thinning.openWindow(nowNanos);
    Poll.Thinning poll = thinning.next(false);
    List<Integer> heard = new ArrayList<>();
    for (int receiver = 0; receiver < losses.length; receiver++) {
      double share = losses[receiver] > poll.worstLoss() ? 1 : poll.lacking();
      if (answer(Samples.report(receiver, losses[receiver], share, new int[] {0}))) {
        heard.add(receiver);
      }
    }
    return heard;
  }

  private boolean answer(Report report) {
    boolean answers = random.nextDouble() < report.share();
    if (answers) {
      roster.heard(report, nowNanos);
      thinning.handleReport(report, REPORT_BYTES);
    }
    return answers;
  }
}
