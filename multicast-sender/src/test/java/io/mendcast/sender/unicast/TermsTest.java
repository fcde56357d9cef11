package io.mendcast.sender.unicast;

import static io.mendcast.sender.Samples.MILLI;
import static io.mendcast.sender.Samples.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.sender.schedule.Timing;
import org.junit.jupiter.api.Test;

class TermsTest {
  private final Timing timing = Timing.steady(SECOND, 5 * MILLI, 2 * MILLI);

  @Test
  void aReceiverAsksEarlierIfResendsAreCheapAndEarliestIfItIsServedAlone() {
    Terms ordinary = Terms.of(false, false, false, timing);
    Terms cheap = Terms.of(false, false, true, timing);

    assertThat(cheap.leadNanos())
        .isStrictlyBetween(ordinary.leadNanos(), Terms.of(true, false, false, timing).leadNanos());
    assertThat(cheap.isMoreUrgentThan(ordinary)).isTrue();
    assertThat(cheap.isMoreUrgentThan(cheap)).isFalse();
  }

  @Test
  void oneThatTheBudgetFallsShortOfAsksLessOften() {
    assertThat(Terms.of(false, true, false, timing).intervalNanos())
        .isGreaterThan(Terms.of(false, false, false, timing).intervalNanos());
  }

  @Test
  void underAHoldTheLeadOutlastsABurstAndLeavesTimeToTryAgain() {
    timing.setLatency(300 * MILLI);
    timing.setHold(130 * MILLI, 75 * MILLI);

    Terms terms = Terms.of(false, false, true, timing);

    assertThat(terms.leadNanos()).isBetween(75 * MILLI + 3 * terms.intervalNanos(), 300 * MILLI);
  }
}
